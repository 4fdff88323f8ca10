# The report's timeline shows the crashes and the takeovers.
description: Two of five central nodes crash; NCL with and without failover
trace:
  generate: {model: conference, nodes: 40, duration: 2d}
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, centrals: 5}
  - {name: ncl, label: ncl-no-failover, centrals: 5, failover: false}
faults:
  - {kind: crash, at: 55%, nodes: "role:central", count: 2}
sweep:
  - {key: faults.0.count, values: [0, 2]}
seeds: 3
