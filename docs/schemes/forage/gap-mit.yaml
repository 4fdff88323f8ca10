description: forage against ncl and the bound on MIT Reality's first 90 days, at its default price and at ncl's traffic
extends: papers/traces/mit
trace: {until: 90d}
workload: {kind: queries, lifetime: 1w, size: 100Mb}
schemes:
  - {name: ncl, centrals: 8, horizon: 1w}
  - {name: ncl, label: ncl-replicate, centrals: 8, horizon: 1w, forwarding: replicate}
  - prefetch
  - forage
  - {name: forage, label: forage-thrifty, price: 0.55}
seeds: [101, 102, 103, 104, 105, 106, 107, 108, 109, 110]
