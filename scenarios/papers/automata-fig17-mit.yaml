# All three share the warm-up, so that they face the same items and queries. The paper gives its own scheme none.
description: Automata paper, figures 17 and 18, success and delay over the items' size
extends: papers/traces/mit
trace:
  until: 90d # the rest is sparse; --set trace.until=null runs all of it
workload: {kind: queries, lifetime: 1w}
schemes:
  - {name: automata, interval: 1d, aging_unit: 3h}
  - {name: adaptive-cache, interval: 1d, aging_unit: 3h}
  - {name: ncl, centrals: 8, horizon: 1w}
sweep:
  - {key: workload.size, values: [20Mb, 100Mb, 200Mb]}
seeds: 10
