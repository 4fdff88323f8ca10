description: "NCL figure 17: the cost of migrating central nodes, by data lifetime, on MIT Reality, first 90 days"
extends: papers/ncl-fig17-mit
trace:
  until: 90d
sweep:
  - {key: workload.lifetime, values: [12h, 30d]}
