description: "NCL figure 16 when a node keeps its copy of what it forwards"
extends: papers/ncl-fig16-infocom06
schemes:
  - {name: ncl, horizon: 1h, failover: false, forwarding: replicate}
sweep:
  - {key: schemes.ncl.centrals, values: [1, 2, 5, 10]}
