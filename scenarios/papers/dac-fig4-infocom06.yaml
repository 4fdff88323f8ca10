# The two ends of the paper's range. --set 'sweep=[]' runs its middle.
description: DAC paper, figure 4, delay and success over the time constraint
extends: papers/dac-fig3-infocom06
schemes:
  - {name: dac, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: naive-cache-nc, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: cache-frag, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: no-cache-nc, aging_unit: 5m}
  - {name: no-cache-frag, aging_unit: 5m}
sweep:
  - {key: workload.deadline, values: [8000s, 12000s]}
