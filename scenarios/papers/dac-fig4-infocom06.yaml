# The two ends of the paper's range. --set 'sweep=[]' runs its middle.
description: DAC paper, figure 4, delay and success over the time constraint
trace:
  obtain: >-
    Infocom06 is CRAWDAD cambridge/haggle on IEEE DataPort, doi:10.15783/C70011
    (J. Scott, R. Gass, J. Crowcroft, P. Hui, C. Diot and A. Chaintreau).
  nodes: 21-98
  min_duration: 120s
warmup: 25%
workload:
  kind: download
  deadline: 10000s
  packet_size: 31MB # one scan period of 120 s carries 31.5MB
  interval: 6000s
  access_point: {min_rate: 3.6e-5, max_rate: 1.2e-4}
schemes:
  - {name: dac, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: naive-cache-nc, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: cache-frag, caching_cost: 5, familiar_rate: 9e-5, aging_unit: 5m}
  - {name: no-cache-nc, aging_unit: 5m}
  - {name: no-cache-frag, aging_unit: 5m}
sweep:
  - {key: workload.deadline, values: [8000s, 12000s]}
seeds: 10
