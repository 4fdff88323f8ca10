description: "Cache refreshing, figure 6 at a lifetime of 7 h, when cache and transit area are one budget"
extends: papers/refresh-fig6-infocom05
workload: {lifetime: 7h}
transit: shared
sweep: []
