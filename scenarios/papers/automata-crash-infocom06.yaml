description: All caching nodes of automata crash for good, on Infocom06
extends: papers/automata-fig19-infocom06
faults:
  - {kind: crash, at: 35%, nodes: "role:caching"}
sweep: []
