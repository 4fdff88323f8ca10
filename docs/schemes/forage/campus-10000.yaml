description: forage and ncl on 10,000 generated nodes, with about 100 live items and 18,000 queries
extends: campus-1000.yaml
trace: {generate: {model: campus, nodes: 10000, duration: 120d}}
workload: {generate_probability: 0.01, query_probability: 0.11}
