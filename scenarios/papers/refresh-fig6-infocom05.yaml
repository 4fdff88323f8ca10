description: Cache refreshing, figures 6 and 10a, which share their runs. Success, overhead and delay over the lifetime on Infocom05
# There is no min_duration: the paper's mean contact duration is that of a trace without its single sightings.
extends: papers/traces/infocom05
trace:
  min_duration: null
workload:
  kind: refresh
  transfer_time: 20m
  update_intervals: [10.03h, 7.6h, 11.55h, 11.91h]
schemes: [itm, otm, passive, active]
sweep:
  - {key: workload.lifetime, values: [4h, 7h, 10h, 13h]}
seeds: 10
