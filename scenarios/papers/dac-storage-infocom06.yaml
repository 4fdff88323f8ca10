description: "DAC figure 4 at a deadline of 12,000 s, when cache and transit area are one budget"
extends: papers/dac-fig4-infocom06
workload: {deadline: 12000s}
transit: shared
sweep: []
