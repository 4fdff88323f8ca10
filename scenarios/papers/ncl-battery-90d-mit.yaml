description: "NCL section 6 and our rest: fixed central nodes, handover, and handover with rest, on MIT Reality, first 90 days"
extends: papers/traces/mit
trace:
  until: 90d
battery: 1500MB
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: ncl, label: fixed, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, label: handover, centrals: 8, horizon: 1w}
  - {name: ncl, label: rest, centrals: 8, horizon: 1w, rest: true}
seeds: 10
