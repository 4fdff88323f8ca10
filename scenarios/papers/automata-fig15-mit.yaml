# All three share the warm-up, so that they face the same items and queries. The paper gives its own scheme none.
description: Automata paper, figures 15 and 16, success and delay over the items' lifetime
extends: papers/traces/mit
trace:
  until: 90d # the rest is sparse; --set trace.until=null runs all of it
workload: {kind: queries, size: 100Mb}
schemes:
  - {name: automata, interval: 1d, aging_unit: 3h}
  - {name: adaptive-cache, interval: 1d, aging_unit: 3h}
  - {name: ncl, centrals: 8, horizon: 1w}
sweep:
  - {key: workload.lifetime, values: [12h, 3d, 1w, 2w]}
seeds: 10
