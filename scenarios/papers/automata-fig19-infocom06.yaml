# Figure 19 is score_top_tenth_share, 20 is caching_nodes_mean and isolated_nodes_mean, and 21 is role_changes_per_update.
description: Automata paper, figures 19 to 21, the caching node set over the update interval
trace:
  obtain: >-
    Infocom06 is in CRAWDAD cambridge/haggle on IEEE DataPort, doi:10.15783/C70011
    (J. Scott, R. Gass, J. Crowcroft, P. Hui, C. Diot and A. Chaintreau).
  nodes: 21-98
  min_duration: 120s
warmup: 0s
workload: {kind: queries, lifetime: 3h}
schemes: [automata]
sweep:
  - {key: schemes.automata.interval, values: [1h, 3h, 6h]}
seeds: 10
