description: DAC paper, figure 5, delay and success over the Pareto shape of the contact durations
trace:
  obtain: >-
    MIT Reality is CRAWDAD mit/reality on IEEE DataPort (N. Eagle and A. Pentland).
    Export its Bluetooth sightings between participants as "a b start end".
  min_duration: 300s
  until: 90d # the rest is sparse; --set trace.until=null runs all of it
  redraw: {shape: 2}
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
sweep:
  - {key: trace.redraw.shape, values: [1.2, 3]}
seeds: 10
