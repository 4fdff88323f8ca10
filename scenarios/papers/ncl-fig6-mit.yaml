description: "NCL figure 6: suboptimality of distributed selection by broadcast period, on MIT Reality"
extends: papers/traces/mit
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: ncl, label: ncl-5, centrals: 5, horizon: 1w, selection: distributed, failover: false}
sweep:
  - {key: schemes.ncl-5.broadcast_period, values: [6h, 1d, 1w, 4w]}
# Selection depends on the trace alone, so every seed gives the same suboptimality. The second seed shows that.
seeds: 2
