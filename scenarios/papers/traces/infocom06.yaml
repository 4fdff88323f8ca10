# Infocom06 as the papers use it, for a scenario to extend.
trace:
  dataset: infocom06
  obtain: >-
    Infocom06 is in CRAWDAD cambridge/haggle on IEEE DataPort, doi:10.15783/C70011
    (J. Scott, R. Gass, J. Crowcroft, P. Hui, C. Diot and A. Chaintreau); see docs/traces.md.
  nodes: 21-98
  min_duration: 120s
