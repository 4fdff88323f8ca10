description: "NCL section 6 and our rest: fixed central nodes, handover, and handover with rest, on Infocom06"
extends: papers/traces/infocom06
battery: 500MB # at the 1500MB of MIT Reality, hardly a node runs out in these four days
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, label: fixed, centrals: 5, failover: false}
  - {name: ncl, label: handover, centrals: 5}
  - {name: ncl, label: rest, centrals: 5, rest: true}
seeds: 10
