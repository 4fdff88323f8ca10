description: "NCL beside two baselines at the settings of section 7.4, on Infocom06"
extends: papers/traces/infocom06
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: no-cache, horizon: 1h}
  - {name: random-cache, horizon: 1h}
  # The paper's central nodes are fixed, so there is no failover.
  - {name: ncl, centrals: 5, horizon: 1h, failover: false}
seeds: 10
