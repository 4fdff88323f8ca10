description: "NCL figures 14 and 15, which share runs: replacement policies by data size, on MIT Reality"
extends: papers/traces/mit
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, label: ncl-fifo, centrals: 8, horizon: 1w, failover: false, replacement: fifo}
  - {name: ncl, label: ncl-lru, centrals: 8, horizon: 1w, failover: false, replacement: lru}
# Figure 13 has ncl at 100Mb, at its lifetime of 1w.
sweep:
  - {key: workload.size, values: [20Mb, 200Mb]}
seeds: 10
