# The crash comes early on the second day, so that most queries follow it. With none, failover has nothing to gain.
description: From none to all of three central nodes crash; NCL without and with failover
trace:
  generate: {model: conference, nodes: 40, duration: 3d}
warmup: 25%
workload: {kind: queries, lifetime: 2h, size: 100Mb}
schemes:
  - {name: ncl, label: ncl-no-failover, centrals: 3, failover: false}
  - {name: ncl, centrals: 3}
faults:
  - {kind: crash, at: 35%, nodes: "role:central", count: 3}
sweep:
  - {key: faults.0.count, values: [0, 1, 2, 3]}
seeds: 5
