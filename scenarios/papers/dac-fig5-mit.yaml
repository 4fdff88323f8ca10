description: DAC paper, figure 5, delay and success over the Pareto shape of the contact durations
extends: papers/dac-fig3-mit
trace:
  redraw: {shape: 2}
schemes:
  - {name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: naive-cache-nc, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
sweep:
  - {key: trace.redraw.shape, values: [1.2, 3]}
