description: Every scheme of the queries workload on MIT Reality's first 90 days, with three kinds of link
extends: papers/traces/mit
trace: {until: 90d}
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1w}
  - {name: random-cache, horizon: 1w}
  - {name: cache-data, horizon: 1w}
  - {name: bundle-cache, horizon: 1w}
  - {name: ncl, centrals: 8, horizon: 1w}
  - {name: ncl, label: ncl-replicate, centrals: 8, horizon: 1w, forwarding: replicate}
  - {name: automata, interval: 1d, aging_unit: 3h}
  - {name: adaptive-cache, interval: 1d, aging_unit: 3h}
  - prefetch
  - forage
sweep:
  - key: link
    labels: [plain, shared, slow]
    values: [{rate: 2.1Mb/s}, {rate: 2.1Mb/s, sharing: sender}, {rate: 20kb/s}]
seeds: [101, 102, 103, 104, 105, 106, 107, 108, 109, 110]
