description: Cache refreshing, figures 8 and 11a, which share their runs. Success, overhead and delay over the transfer time on Infocom05
# There is no min_duration: the paper's mean contact duration is that of a trace without its single sightings.
extends: papers/traces/infocom05
trace:
  min_duration: null
workload:
  kind: refresh
  lifetime: 7h
  update_intervals: [10.03h, 7.6h, 11.55h, 11.91h]
schemes: [itm, otm, passive, active]
sweep:
  - {key: workload.transfer_time, values: [5m, 10m, 20m, 30m]}
seeds: 10
