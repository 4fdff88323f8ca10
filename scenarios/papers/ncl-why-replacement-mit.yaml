description: "What replacement can gain in NCL figure 15: large items, and caches that never fill"
extends: papers/ncl-fig13-90d-mit
workload: {size: 200Mb}
buffer: 1Tb
schemes:
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
sweep: []
