# Each scheme has its defaults. Under one seed all face the same items and queries, and the same nodes crash.
# --trace FILE holds the league on your own trace.
description: Every scheme of the queries workload on a generated conference, with and without faults
trace:
  generate: {model: conference, nodes: 30, duration: 2d}
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes: [no-cache, random-cache, cache-data, bundle-cache, ncl, automata, adaptive-cache, prefetch, forage]
sweep:
  - key: faults
    labels: [none, faulty]
    values:
      - []
      - - {kind: loss, probability: 0.1}
        - {kind: cut, probability: 0.2}
        - {kind: crash, at: 55%, nodes: random, count: 6, restart_after: 2h}
seeds: 3
