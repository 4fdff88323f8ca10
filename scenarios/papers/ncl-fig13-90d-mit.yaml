description: "NCL figure 13: four schemes by data lifetime, on MIT Reality, first 90 days"
extends: papers/traces/mit
trace:
  until: 90d
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1w}
  - {name: cache-data, horizon: 1w}
  - {name: bundle-cache, horizon: 1w}
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
# The 45 days after the warm-up leave no room for queries at the paper's longest lifetime, 3 months.
sweep:
  - {key: workload.lifetime, values: [12h, 1w, 30d]}
seeds: 10
