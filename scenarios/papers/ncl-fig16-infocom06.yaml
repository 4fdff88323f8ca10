description: "NCL figure 16: the number of central nodes, on Infocom06"
extends: papers/traces/infocom06
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, horizon: 1h, failover: false}
sweep:
  - {key: schemes.ncl.centrals, values: [1, 2, 3, 5, 10]}
seeds: 10
