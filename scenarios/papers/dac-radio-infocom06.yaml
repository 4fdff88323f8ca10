description: "DAC figure 4 at a deadline of 12,000 s, when a node's links share one radio"
extends: papers/dac-fig4-infocom06
workload: {deadline: 12000s}
sweep:
  - {key: link.sharing, values: [sender, half-duplex]}
