description: The two automata schemes at a lifetime of a week, on the whole of MIT Reality
extends: papers/automata-fig15-mit
trace: {until: null}
workload: {lifetime: 1w}
schemes:
  - {name: automata, interval: 1d, aging_unit: 3h}
  - {name: adaptive-cache, interval: 1d, aging_unit: 3h}
sweep: []
