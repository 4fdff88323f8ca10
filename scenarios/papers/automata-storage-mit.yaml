description: "Automata figure 15 at a lifetime of a week, when cache and transit area are one budget"
extends: papers/automata-fig15-mit
workload: {lifetime: 1w}
transit: shared
sweep: []
