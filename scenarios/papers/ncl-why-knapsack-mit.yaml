description: "NCL figure 15 at large items, without the random choice of Algorithm 1"
extends: papers/ncl-fig13-90d-mit
workload: {size: 200Mb}
schemes:
  - {name: ncl, label: knapsack, centrals: 8, horizon: 1w, failover: false, replacement: knapsack}
sweep: []
