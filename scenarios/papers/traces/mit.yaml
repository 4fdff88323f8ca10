# MIT Reality as the papers use it, for a scenario to extend.
trace:
  dataset: mit
  obtain: >-
    MIT Reality is CRAWDAD mit/reality on IEEE DataPort (N. Eagle and A. Pentland).
    Export its Bluetooth sightings between participants as "a b start end"; see docs/traces.md.
  min_duration: 300s
