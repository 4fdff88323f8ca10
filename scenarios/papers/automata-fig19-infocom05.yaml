# Figure 19 is score_top_tenth_share, 20 is caching_nodes_mean and isolated_nodes_mean, and 21 is role_changes_per_update.
description: As the automata paper's figures 19 to 21, on a trace that it does not use
extends: papers/traces/infocom05
warmup: 0s
workload: {kind: queries, lifetime: 3h}
schemes: [automata]
sweep:
  - {key: schemes.automata.interval, values: [1h, 3h, 6h]}
seeds: 10
