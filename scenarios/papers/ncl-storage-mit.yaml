description: "NCL figure 13 at a lifetime of a week, when cache and transit area are one budget"
extends: papers/ncl-fig13-90d-mit
workload: {lifetime: 1w}
transit: shared
sweep: []
