description: Every scheme of the queries workload on Cambridge, with three kinds of link
extends: papers/traces/cambridge
trace: {min_duration: 120s}
workload: {kind: queries, lifetime: 1d, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 8h}
  - {name: random-cache, horizon: 8h}
  - {name: cache-data, horizon: 8h}
  - {name: bundle-cache, horizon: 8h}
  - {name: ncl, centrals: 5, horizon: 8h}
  - {name: ncl, label: ncl-replicate, centrals: 5, horizon: 8h, forwarding: replicate}
  - {name: automata, interval: 4h, aging_unit: 30m}
  - {name: adaptive-cache, interval: 4h, aging_unit: 30m}
  - prefetch
  - forage
sweep:
  - key: link
    labels: [plain, shared, slow]
    values: [{rate: 2.1Mb/s}, {rate: 2.1Mb/s, sharing: sender}, {rate: 50kb/s}]
seeds: [101, 102, 103, 104, 105, 106, 107, 108, 109, 110]
