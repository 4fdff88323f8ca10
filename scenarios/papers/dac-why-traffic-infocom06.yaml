description: DAC figure 4 at its shortest deadline, with and without reallocation to peers that are at their bound
extends: papers/dac-fig3-infocom06
workload: {deadline: 8000s}
schemes:
  - {name: dac, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: dac, label: skip-full, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m, skip_full: true}
sweep: []
