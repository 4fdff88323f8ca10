# Four caching schemes on a generated trace, so that nothing has to be downloaded.
description: NCL caching and forage beside two baselines, on a generated conference
trace:
  generate: {model: conference, nodes: 40, duration: 2d}
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes: [no-cache, random-cache, ncl, forage]
seeds: 3
