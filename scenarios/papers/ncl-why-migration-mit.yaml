description: "NCL figure 17 at the shortest lifetime, with a decision to migrate each day"
extends: papers/ncl-fig13-90d-mit
workload: {lifetime: 12h}
schemes:
  - {name: ncl, label: daily, centrals: 8, horizon: 1w, failover: false, migrate_probability: 0.8, migrate_period: 1d}
sweep: []
