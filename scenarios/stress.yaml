# The stress test makes its own networks, requests and faults. The trace is for `dtnemu run`.
description: Every scheme of the queries workload, for the stress test
trace:
  generate: {model: conference, nodes: 12, duration: 1d}
schemes: [no-cache, random-cache, cache-data, bundle-cache, ncl, automata, adaptive-cache, prefetch, forage]
