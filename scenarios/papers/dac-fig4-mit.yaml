# The two ends of the paper's range. --set 'sweep=[]' runs its middle.
description: DAC paper, figure 4, delay and success over the time constraint
trace:
  obtain: >-
    MIT Reality is CRAWDAD mit/reality on IEEE DataPort (N. Eagle and A. Pentland).
    Export its Bluetooth sightings between participants as "a b start end".
  min_duration: 300s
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
  - {name: naive-cache-nc, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: cache-frag, caching_cost: 8, familiar_rate: 2.5e-7, aging_unit: 3h}
  - {name: no-cache-nc, aging_unit: 3h}
  - {name: no-cache-frag, aging_unit: 3h}
sweep:
  - {key: workload.deadline, values: [500000s, 900000s]}
seeds: 10
