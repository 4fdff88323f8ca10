# The differences here are small, and a run is short, so it has more seeds than the others.
description: Cache refreshing on Infocom05 with almost no transfer time, and under the other models of the first hop
extends: papers/refresh-fig8-infocom05
schemes:
  - itm
  - otm
  - passive
  - {name: itm, label: printed, first_hop: printed}
  - {name: otm, label: together, first_hop: together}
sweep:
  - {key: workload.transfer_time, values: [1s, 5m, 20m]}
seeds: 100
