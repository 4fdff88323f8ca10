description: "NCL figure 15 when FIFO and LRU evict for each arriving item, on MIT Reality, first 90 days"
extends: papers/ncl-fig14-15-90d-mit
schemes:
  - {name: ncl, centrals: 8, horizon: 1w, failover: false}
  - {name: ncl, label: ncl-fifo, centrals: 8, horizon: 1w, failover: false, replacement: fifo, replace_on: arrival}
  - {name: ncl, label: ncl-lru, centrals: 8, horizon: 1w, failover: false, replacement: lru, replace_on: arrival}
