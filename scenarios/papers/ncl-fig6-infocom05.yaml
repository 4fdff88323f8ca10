description: "NCL figure 6: suboptimality of distributed selection by broadcast period, on Infocom05"
extends: papers/traces/infocom05
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, label: ncl-5, centrals: 5, horizon: 1h, selection: distributed, failover: false}
sweep:
  - {key: schemes.ncl-5.broadcast_period, values: [10m, 30m, 2h, 8h]}
# Selection depends on the trace alone, so every seed gives the same suboptimality. The second seed shows that.
seeds: 2
