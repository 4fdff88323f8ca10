description: "NCL figure 13: five schemes by data lifetime, on MIT Reality"
extends: papers/traces/mit
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1w}
  - {name: random-cache, horizon: 1w}
  - {name: cache-data, horizon: 1w}
  - {name: bundle-cache, horizon: 1w}
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
sweep:
  - {key: workload.lifetime, values: [12h, 1w, 90d]}
seeds: 10
