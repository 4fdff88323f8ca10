# A message goes from s through the relay r to z.
trace: {contacts: [r z 0s 10s, s r 20s 120s, r z 130s 230s, s z 240s 340s], length: 6m}
warmup: 0s
workload:
  script:
    - {at: 15s, do: send, node: s, to: z, item: m, size: 100kB, lifetime: 340s}
