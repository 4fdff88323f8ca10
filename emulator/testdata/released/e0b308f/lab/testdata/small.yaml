trace:
  contacts: [a s 0s 5s, a s 30s 40s]
  length: 200s
warmup: 0s
workload:
  script:
    - {at: 10s, do: publish, node: s, item: x, size: 1kB, lifetime: 190s}
    - {at: 20s, do: query, node: a, item: x, lifetime: 100s}
schemes: [watched]
