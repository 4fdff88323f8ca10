description: forage and ncl on 1,000 generated nodes, with about 100 live items and 18,000 queries
trace: {generate: {model: campus, nodes: 1000, duration: 120d}}
workload: {kind: queries, lifetime: 1w, generate_probability: 0.1}
schemes: [{name: ncl, centrals: 8, horizon: 1w}, forage]
seeds: [101]
