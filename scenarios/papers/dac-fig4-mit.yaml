# The two ends of the paper's range. --set 'sweep=[]' runs its middle.
description: DAC paper, figure 4, delay and success over the time constraint
extends: papers/dac-fig3-mit
schemes:
  - {name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: naive-cache-nc, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: cache-frag, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: no-cache-nc, aging_unit: 3h}
  - {name: no-cache-frag, aging_unit: 3h}
sweep:
  - {key: workload.deadline, values: [500000s, 900000s]}
