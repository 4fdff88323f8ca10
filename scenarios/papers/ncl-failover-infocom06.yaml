description: "NCL section 6: two or all five central nodes crash, with and without failover, on Infocom06"
extends: papers/traces/infocom06
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, centrals: 5}
  - {name: ncl, label: ncl-no-failover, centrals: 5, failover: false}
faults:
  - {kind: crash, at: 55%, nodes: "role:central", count: 2}
sweep:
  - {key: faults.0.count, values: [0, 2, 5]}
seeds: 10
