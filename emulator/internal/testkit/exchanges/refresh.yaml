# a joins under the source s. An update reaches it directly, or through r.
trace: {contacts: [r a 0s 10s, s a 20s 100s, r a 110s 120s, s r 130s 230s, r a 240s 320s, s a 330s 410s], length: 10m}
warmup: 0s
workload:
  transfer_time: 2s
  script:
    - {at: 11s, do: publish, node: s, item: x, size: 100kB, lifetime: 8m, interval: 1h}
    - {at: 12s, do: subscribe, node: a, item: x}
    - {at: 140s, do: update, node: s, item: x}
