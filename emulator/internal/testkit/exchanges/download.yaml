# a downloads from the access point and caches. Then b asks, and gets packets from a.
trace: {contacts: [a b 0s 10s, a b 20s 30s, ap a 50s 150s, a b 120s 220s, a b 230s 330s], length: 6m}
warmup: 0s
workload:
  packet_size: 100kB
  script:
    - {at: 0s, do: publish, node: ap, item: film, size: 200kB}
    - {at: 40s, do: download, node: a, item: film, lifetime: 300s}
    - {at: 140s, do: download, node: b, item: film, lifetime: 200s}
