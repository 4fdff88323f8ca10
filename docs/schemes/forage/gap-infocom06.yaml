description: forage against ncl and the bound on Infocom06, at its default price and at ncl's traffic
extends: papers/traces/infocom06
workload: {kind: queries, lifetime: 3h, size: 100Mb}
schemes:
  - {name: ncl, centrals: 5, horizon: 1h}
  - {name: ncl, label: ncl-replicate, centrals: 5, horizon: 1h, forwarding: replicate}
  - prefetch
  - forage
  - {name: forage, label: forage-thrifty, price: 1.1}
seeds: [101, 102, 103, 104, 105, 106, 107, 108, 109, 110]
