description: Every scheme of the queries workload on Infocom06, with three kinds of link
extends: papers/traces/infocom06
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1h}
  - {name: random-cache, horizon: 1h}
  - {name: cache-data, horizon: 1h}
  - {name: bundle-cache, horizon: 1h}
  - {name: ncl, centrals: 5, horizon: 1h}
  - {name: ncl, label: ncl-replicate, centrals: 5, horizon: 1h, forwarding: replicate}
  - {name: automata}
  - {name: adaptive-cache}
  - prefetch
  - forage
sweep:
  - key: link
    labels: [plain, shared, slow]
    values: [{rate: 2.1Mb/s}, {rate: 2.1Mb/s, sharing: sender}, {rate: 200kb/s}]
seeds: [101, 102, 103, 104, 105, 106, 107, 108, 109, 110]
