description: Cache refreshing, figures 7 and 10b, which share their runs. Success, overhead and delay over the lifetime on Cambridge
# There is no min_duration: the paper's mean contact duration is that of a trace without its single sightings.
extends: papers/traces/cambridge
workload:
  kind: refresh
  transfer_time: 50m
  update_intervals: [22.93h, 17.37h, 26.39h, 27.22h]
schemes: [itm, otm, passive, active]
sweep:
  - {key: workload.lifetime, values: [14h, 26h, 38h, 50h]}
seeds: 10
