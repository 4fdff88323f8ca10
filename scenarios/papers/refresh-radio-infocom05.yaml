description: "Cache refreshing, figure 6 at a lifetime of 7 h, when a node's links share one radio"
extends: papers/refresh-fig6-infocom05
workload: {lifetime: 7h}
sweep:
  - {key: link.sharing, values: [sender, half-duplex]}
