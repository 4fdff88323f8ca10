# Every caching node crashes after the first day. The report's timeline shows whether others take their place.
description: Learning-automata caching beside its baseline, with a crash of all caching nodes
trace:
  generate: {model: conference, nodes: 40, duration: 3d}
warmup: 25%
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: automata, interval: 1h}
  - {name: adaptive-cache, interval: 1h}
faults:
  - {kind: crash, at: 24h, nodes: "role:caching"}
seeds: 3
