version: 1
name: first-release
trace:
  generate: {model: poisson, nodes: 6, duration: 12h}
link: {rate: 2.1Mb/s, latency: 1ms}
buffer: 20MB
transit: 10GB
battery: unlimited
warmup: 50%
workload: {kind: queries, lifetime: 3h, size: 2MB, generate_probability: 0.2, zipf: 1, query_probability: 1}
schemes:
  - name: ncl
    horizon: 1h
    path_table_size: 128
    forwarding: handover
    centrals: 5
    selection: global
    select_at: 0s
    broadcast_period: 0s
    correction: true
    response: path
    response_min: 0.45
    response_max: 0.8
    broadcast_limit: 128
    replacement: utility
    failover: true
    suspect_after: 0s
    low_battery: 0.2
    migrate_probability: 0
    migrate_period: 10%
  - {name: no-cache, horizon: 1h, path_table_size: 128, forwarding: handover}
  - name: automata
    vote_k: 5
    interval: 3h
    aligned: false
    memory: 3
    table_size: 128
    threshold: 0.6
    hop_limit: 4
    min_predictability: 0.1
    forwarding: handover
    p_init: 0.75
    beta: 0.25
    gamma: 0.98
    aging_unit: 5m
    prophet_table_size: 128
  - name: adaptive-cache
    learning_rate: 0.2
    min_contacts: 2
    interval: 3h
    aligned: false
    memory: 3
    table_size: 128
    threshold: 0.6
    hop_limit: 4
    min_predictability: 0.1
    forwarding: handover
    p_init: 0.75
    beta: 0.25
    gamma: 0.98
    aging_unit: 5m
    prophet_table_size: 128
faults:
  - {kind: crash, at: 70%, nodes: random, restart_after: 1h}
seeds: 1
