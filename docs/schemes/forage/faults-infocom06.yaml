description: Every scheme of the queries workload on Infocom06, under the bundled league's faults
extends: league-infocom06.yaml
sweep: []
faults:
  - {kind: loss, probability: 0.1}
  - {kind: cut, probability: 0.2}
  - {kind: crash, at: 55%, nodes: random, count: 6, restart_after: 2h}
