description: What each part of forage adds on Infocom06
extends: gap-infocom06.yaml
schemes: [forage]
sweep:
  - {key: schemes.forage.without, values: [nothing, filling, gossip, popularity, copies, errands, margin]}
