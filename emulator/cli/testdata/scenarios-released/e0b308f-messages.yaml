version: 1
name: second-release-messages
trace:
  generate: {model: poisson, nodes: 6, duration: 12h}
link: {rate: 2.1Mb/s, latency: 1ms, sharing: none, setup: 0s, contact_rates: true}
buffer: 3kB
transit: auto
battery: unlimited
warmup: 0s
workload: {kind: messages, ttl: 2h, file: "", count: 20, size: 1kB}
schemes:
  - {name: direct}
  - {name: epidemic, drop: oldest}
  - name: prophet
    p_init: 0.75
    beta: 0.25
    gamma: 0.98
    aging_unit: 30s
    prophet_table_size: 128
    drop: none
  - {name: spray-and-wait, copies: 8, drop: first-in}
  - name: bubble-rap
    window: 6h
    settling: 25%
    familiar_rate: 9e-05
    clique: 3
    community_limit: 128
    drop: first-in
seeds: 1
