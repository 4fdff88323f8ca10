# Every kind of key. The TOML and JSON files beside this one say the same.
name: conférence
trace:
  file: data/contacts.txt
  nodes: 21-98
  min_duration: 120s
  until: 3d
link: {rate: 2.1 Mbps, latency: 1ms}
buffer: {min: 200Mb, max: 4GB}
warmup: 25%
workload: {kind: queries, lifetime: 70 years, size: 100Mb, zipf: 0.8}
schemes:
  - plain
  - {name: central, centrals: 5, horizon: 1.5 days, push: false}
  - {name: central, label: spread, selection: distributed, periods: [1h, 2h]}
faults:
  - {kind: crash, at: 70%, nodes: "role:central", count: 2}
  - {kind: loss, nodes: [7, 9]}
sweep:
  - {key: schemes.central.share, values: [0.25, 1]}
seeds: [4, 2]
