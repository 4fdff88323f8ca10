# The claim is that dac's gains level off. Figure 4 has the baselines, at the middle cost.
description: DAC paper, figure 3, delay and success over the caching cost
extends: papers/traces/infocom06
warmup: 25%
workload:
  kind: download
  deadline: 10000s
  packet_size: 31MB # one scan period of 120 s carries 31.5MB
  interval: 6000s
  access_point: {min_rate: 3.6e-5, max_rate: 1.2e-4}
schemes:
  - {name: dac, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
sweep:
  - {key: schemes.dac.caching_cost, values: [3, 5, 6]}
seeds: 10
