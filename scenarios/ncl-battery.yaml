# At 2GB the busiest nodes run out. At 20GB none does, and the three differ only by false takeovers.
description: Central nodes run out of battery; NCL with fixed ones, with handover, and with handover and rest
trace:
  generate: {model: conference, nodes: 30, duration: 3d}
warmup: 25%
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, label: fixed, centrals: 3, failover: false}
  - {name: ncl, label: handover, centrals: 3}
  - {name: ncl, label: rest, centrals: 3, rest: true}
sweep:
  - {key: battery, values: [20GB, 2GB]}
seeds: 5
