# The first 90 days have 0.117 contacts a pair and day, and the paper's table II has 0.024.
description: DAC figure 4 at its middle deadline, on MIT Reality thinned to the paper's density
extends: papers/dac-fig3-mit
trace:
  thin: 0.205
schemes:
  - {name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: naive-cache-nc, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
sweep: []
