# c is the hub. Two items reach its cache and those beyond, and b asks for one.
trace: {contacts: [c s 0s 10s, c a 20s 30s, c b 40s 50s, s a 110s 200s, c a 120s 290s, c b 220s 320s], length: 6m}
buffer: 100kB
warmup: 90s
workload:
  script:
    - {at: 100s, do: publish, node: s, item: x, size: 100kB, lifetime: 260s}
    - {at: 101s, do: publish, node: s, item: y, size: 100kB, lifetime: 259s}
    - {at: 150s, do: query, node: a, item: y, lifetime: 200s}
    - {at: 210s, do: query, node: b, item: x, lifetime: 140s}
