description: Automata figure 15 at a lifetime of a week, when a node keeps its copy of what it forwards
extends: papers/automata-fig15-mit
workload: {lifetime: 1w}
schemes:
  - {name: automata, interval: 1d, aging_unit: 3h, forwarding: replicate}
  - {name: adaptive-cache, interval: 1d, aging_unit: 3h, forwarding: replicate}
  - {name: ncl, centrals: 8, horizon: 1w, forwarding: replicate}
sweep: []
