description: Cache refreshing, figures 9 and 11b, which share their runs. Success, overhead and delay over the transfer time on Cambridge
# There is no min_duration: the paper's mean contact duration is that of a trace without its single sightings.
extends: papers/traces/cambridge
workload:
  kind: refresh
  lifetime: 26h
  update_intervals: [22.93h, 17.37h, 26.39h, 27.22h]
schemes: [itm, otm, passive, active]
sweep:
  - {key: workload.transfer_time, values: [10m, 30m, 50m, 70m]}
seeds: 10
