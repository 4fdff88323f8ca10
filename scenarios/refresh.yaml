# Four ways to keep cached copies fresh when an update needs several contacts. Nothing has to be downloaded.
description: Cache refreshing beside its three baselines, on a generated conference
trace:
  generate: {model: conference, nodes: 40, duration: 3d}
workload: {kind: refresh, lifetime: 7h}
schemes: [itm, otm, passive, active]
sweep:
  - {key: workload.transfer_time, values: [2m, 5m, 20m]}
seeds: 3
