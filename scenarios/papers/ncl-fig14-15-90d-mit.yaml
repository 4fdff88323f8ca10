description: "NCL figures 14 and 15, which share runs: replacement policies by data size, on MIT Reality, first 90 days"
extends: papers/ncl-fig14-15-mit
trace:
  until: 90d
schemes:
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, label: ncl-fifo, centrals: 8, horizon: 1w, failover: false, replacement: fifo}
  - {name: ncl, label: ncl-lru, centrals: 8, horizon: 1w, failover: false, replacement: lru}
  - {name: ncl, label: ncl-greedy-dual-size, centrals: 8, horizon: 1w, failover: false, replacement: greedy-dual-size}
