# Figure 19 is score_top_tenth_share, 20 is caching_nodes_mean and isolated_nodes_mean, and 21 is role_changes_per_update.
description: Automata paper, figures 19 to 21, the caching node set over the update interval
extends: papers/traces/infocom06
warmup: 0s
workload: {kind: queries, lifetime: 3h}
schemes: [automata]
sweep:
  - {key: schemes.automata.interval, values: [1h, 3h, 6h]}
seeds: 10
