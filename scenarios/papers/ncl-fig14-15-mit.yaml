description: "NCL figures 14 and 15, which share runs: schemes and replacement policies by data size, on MIT Reality"
trace:
  obtain: "MIT Reality (N. Eagle and A. Pentland), CRAWDAD mit/reality; see docs/traces.md"
  min_duration: 300s
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1w}
  - {name: random-cache, horizon: 1w}
  - {name: cache-data, horizon: 1w}
  - {name: bundle-cache, horizon: 1w}
  - {name: ncl, centrals: 8, horizon: 1w}
  - {name: ncl, label: ncl-fifo, centrals: 8, horizon: 1w, replacement: fifo}
  - {name: ncl, label: ncl-lru, centrals: 8, horizon: 1w, replacement: lru}
  - {name: ncl, label: ncl-greedy-dual-size, centrals: 8, horizon: 1w, replacement: greedy-dual-size}
sweep:
  - {key: workload.size, values: [20Mb, 100Mb, 200Mb]}
seeds: 10
