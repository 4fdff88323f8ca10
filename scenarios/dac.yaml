# One item of 16 packets comes from an added access point. The trace is generated, so nothing has to be fetched.
description: Contact-duration-aware caching beside its four baselines, on a generated conference
trace:
  generate: {model: conference, nodes: 30, duration: 2d}
workload:
  kind: download
  packets: 16
  deadline: 3h
  interval: 30m
  access_point: {min_rate: 2e-5, max_rate: 1e-4}
schemes:
  - {name: dac, caching_cost: 3}
  - {name: naive-cache-nc, caching_cost: 3}
  - {name: cache-frag, caching_cost: 3}
  - no-cache-nc
  - no-cache-frag
seeds: 2
