description: "NCL figure 17: the cost of migrating central nodes, by data lifetime, on MIT Reality"
extends: papers/traces/mit
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  # Without failover, migration is the only change of central nodes.
  - {name: ncl, label: static, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, label: migrate-80, centrals: 8, horizon: 1w, failover: false, migrate_probability: 0.8}
sweep:
  - {key: workload.lifetime, values: [12h, 90d]}
seeds: 10
