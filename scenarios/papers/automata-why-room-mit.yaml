description: Automata figure 15 at a lifetime of a week, with caches that never fill
extends: papers/automata-fig15-mit
workload: {lifetime: 1w}
buffer: unlimited
schemes:
  - {name: automata, interval: 1d, aging_unit: 3h}
  - {name: ncl, centrals: 8, horizon: 1w}
sweep: []
