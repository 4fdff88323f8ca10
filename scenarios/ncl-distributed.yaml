# Compare suboptimality and central_agreement in the results.
description: Central nodes selected by an administrator, and by the nodes themselves
trace:
  generate: {model: conference, nodes: 40, duration: 2d}
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, label: global}
  - {name: ncl, label: distributed, selection: distributed, broadcast_period: 1h}
  - {name: ncl, label: hasty, selection: distributed, broadcast_period: 5m}
  - {name: ncl, label: hasty-uncorrected, selection: distributed, broadcast_period: 5m, correction: false}
seeds: 3
