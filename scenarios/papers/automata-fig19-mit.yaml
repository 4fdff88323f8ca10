# Figure 19 is score_top_tenth_share, 20 is caching_nodes_mean and isolated_nodes_mean, and 21 is role_changes_per_update.
description: Automata paper, figures 19 to 21, the caching node set over the update interval
extends: papers/traces/mit
warmup: 0s
workload: {kind: queries, lifetime: 1w}
schemes: [{name: automata, aging_unit: 3h}]
sweep:
  - {key: schemes.automata.interval, values: [1d, 3d, 7d]}
seeds: 10
