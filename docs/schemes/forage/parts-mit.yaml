description: What each part of forage adds on MIT Reality's first 90 days
extends: gap-mit.yaml
schemes: [forage]
sweep:
  - {key: schemes.forage.without, values: [nothing, filling, gossip, popularity, copies, errands, margin]}
