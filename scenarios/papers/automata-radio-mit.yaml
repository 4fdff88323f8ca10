description: "Automata figure 15 at a lifetime of a week, when a node's links share one radio"
extends: papers/automata-fig15-mit
workload: {lifetime: 1w}
sweep:
  - {key: link.sharing, values: [sender, half-duplex]}
