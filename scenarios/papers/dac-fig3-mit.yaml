# The claim is that dac's gains level off. Figure 4 has the baselines, at the middle cost.
description: DAC paper, figure 3, delay and success over the caching cost
extends: papers/traces/mit
trace:
  until: 90d # the rest is sparse; --set trace.until=null runs all of it
warmup: 33.33%
transit: unlimited # some 50 downloads are open at once
workload:
  kind: download
  deadline: 700000s
  packet_size: 78MB # one scan period of 300 s carries 78.75MB
  interval: 15000s
  requesters: largest-community # --set workload.requesters=all for all nodes
  community_rate: 2.5e-7
  access_point: {min_rate: 1.2e-7, max_rate: 1.2e-6}
schemes:
  - {name: dac, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
sweep:
  - {key: schemes.dac.caching_cost, values: [4, 8, 9]}
seeds: 10
