# Infocom05 as the papers use it, for a scenario to extend.
trace:
  dataset: infocom05
  obtain: >-
    Infocom05 is contacts.Exp3.dat of CRAWDAD cambridge/haggle on IEEE DataPort, doi:10.15783/C70011
    (J. Scott, R. Gass, J. Crowcroft, P. Hui, C. Diot and A. Chaintreau); see docs/traces.md.
  nodes: 1-41
  min_duration: 120s
