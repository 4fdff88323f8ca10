description: "NCL figure 13 at a lifetime of a week, when a node's links share one radio"
extends: papers/ncl-fig13-90d-mit
workload: {lifetime: 1w}
sweep:
  - {key: link.sharing, values: [sender, half-duplex]}
