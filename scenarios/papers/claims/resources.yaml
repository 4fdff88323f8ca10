title: Rankings when storage and radio are shared

summary:
  - |
    The papers give each link the whole rate, and our defaults give each node a small transit area beside its cache.
    Each paper's main comparison is run again [without these](manual:resources.md): with one budget for cache and transit area
    (`transit: shared`), with one radio for all that a node sends (`link.sharing: sender`), and with one for sending and
    receiving (`half-duplex`).

body:
  - |
    Schemes are ranked by their success ratio, and leads are paired by seed. *The defaults* are `transit: auto` and
    `link.sharing: none`. Each other column changes one key. Schemes with equal success stand in the scenario's order.
  - ranking: NCL on MIT Reality's first 90 days, at a lifetime of a week
    settings:
      the defaults: at 1w in ncl-fig13-90d-mit
      "`transit: shared`": in ncl-storage-mit
      "`sender`": at sender in ncl-radio-mit
      "`half-duplex`": at half-duplex in ncl-radio-mit
  - ranking: DAC on Infocom06, at a deadline of 12,000 s
    settings:
      the defaults: at 12000s in dac-fig4-infocom06
      "`sender`": at sender in dac-radio-infocom06
      "`half-duplex`": at half-duplex in dac-radio-infocom06
  - figure: transit_refused_ratio at 12000s in dac-fig4-infocom06
    if: [of dac is about 0%, of naive-cache-nc is about 0%, of cache-frag is about 0%, of no-cache-nc is about 0%, of no-cache-frag is about 0%]
    text: |
      `transit: shared` has the ranking of the defaults, and so is not run. Buffers are unlimited here, so it would only lift the
      transit area's limit, and no run reached that.
  - ranking: Automata on MIT Reality's first 90 days, at a lifetime of a week
    settings:
      the defaults: at 1w in automata-fig15-mit
      "`transit: shared`": in automata-storage-mit
      "`sender`": at sender in automata-radio-mit
      "`half-duplex`": at half-duplex in automata-radio-mit
  - ranking: Refreshing on Infocom05, at a lifetime of 7 h
    settings:
      the defaults: at 7h in refresh-fig6-infocom05
      "`transit: shared`": in refresh-storage-infocom05
      "`sender`": at sender in refresh-radio-infocom05
      "`half-duplex`": at half-duplex in refresh-radio-infocom05
  - Buffers are unlimited in this comparison, so a budget shared with the cache limits nothing.
