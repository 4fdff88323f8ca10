description: "NCL section 6: all eight central nodes crash, with and without failover, on MIT Reality, first 90 days"
extends: papers/traces/mit
trace:
  until: 90d
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: ncl, label: ncl-no-failover, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, centrals: 8, horizon: 1w}
faults:
  - {kind: crash, at: 55%, nodes: "role:central"}
seeds: 10
