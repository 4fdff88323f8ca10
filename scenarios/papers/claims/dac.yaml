title: Contact-duration-aware caching

summary:
  - |
    [`dac`](manual:schemes/dac.md) caches a large item as coded packets, and gives no node more than its contacts can deliver.
    Its paper says that it completes more downloads than four baselines, and sooner.
  - figure: success_ratio of dac at 8000s+12000s in dac-fig4-infocom06
    text: |
      On Infocom06 it completes {{}} of the downloads. It {{minus naive-cache-nc | leads | cannot be told from | trails}}
      `naive-cache-nc`, the same scheme without that limit: the change is {{vs naive-cache-nc}}, where the paper has +10%.
  - figure: success_ratio of dac at 500000s+900000s in dac-fig4-mit
    text: |
      On MIT Reality it completes {{}} and {{minus naive-cache-nc | leads | cannot be told from | trails}} `naive-cache-nc`:
      the change is {{vs naive-cache-nc}}, where the paper has +12%.
  - chart: Success over the deadline, on Infocom06
    figure: success_ratio in dac-fig4-infocom06

body:
  - |
    The paper gives one percentage for its whole range of deadlines, so each case compares each seed's mean over the two ends
    of that range. MIT Reality is its first 90 days. A seed in which a scheme completes nothing
    has no delay, and is left out of that case.

    ## On Infocom06
  - claim: On Infocom06, success is above that of each baseline (figure 4).
    figure: success_ratio of dac at 8000s+12000s in dac-fig4-infocom06
    cases:
      Against `naive-cache-nc`: vs naive-cache-nc is +10%
      Against `cache-frag`: vs cache-frag is +96%
      Against `no-cache-nc`: vs no-cache-nc is +60%
      Against `no-cache-frag`: vs no-cache-frag is +395%
  - claim: On Infocom06, delay is below that of each baseline (figure 4).
    figure: delay_mean_s of dac at 8000s+12000s in dac-fig4-infocom06
    cases:
      Against `naive-cache-nc`: vs naive-cache-nc is -29%
      Against `cache-frag`: vs cache-frag is -45%
      Against `no-cache-nc`: vs no-cache-nc is -48%
      Against `no-cache-frag`: vs no-cache-frag is -55%
  - figure: cached_rank_final at 8000s+12000s in dac-fig4-infocom06
    if: of dac minus cache-frag is higher
    text: |
      **Why `cache-frag` falls behind.** Reallocation case 1 fills the caching cost with copies of the first packets. Its caches
      together end with a share of {{of cache-frag}} of the item, and the coded caches of `dac` with {{of dac}}.
  - table: Infocom06, where the limit on the caching cost is 5
    figure: in dac-fig4-infocom06
    columns: &basics
      Success: success_ratio
      Delay: delay_mean_s
      Mean caching cost: caching_cost_mean
      Peak caching cost: caching_cost_peak
      Data sent: data_bytes
  - figure: data_bytes of dac in dac-fig4-infocom06 over naive-cache-nc
    text: The paper does not report traffic. At the shorter deadline `dac` sends {{at 8000s}} the data of `naive-cache-nc`.
  - figure: of skip-full in dac-why-traffic-infocom06
    text: |
      **Where the traffic goes.** As in the paper, a node also sends packets to a peer that is already at its bound. Our
      `skip_full: true` leaves those out. `dac` then sends {{data_bytes}} in place of {{data_bytes of dac}}, and its success changes by
      {{success_ratio minus dac}}.

  - "## On MIT Reality"
  - claim: On MIT Reality, success is above that of each baseline (figure 4).
    figure: success_ratio of dac at 500000s+900000s in dac-fig4-mit
    cases:
      Against `naive-cache-nc`: vs naive-cache-nc is +12%
      Against `cache-frag`: vs cache-frag is +48%
      Against `no-cache-nc`: vs no-cache-nc is +91%
      Against `no-cache-frag`: vs no-cache-frag is +229%
  - claim: On MIT Reality, delay is below that of each baseline (figure 4).
    figure: delay_mean_s of dac at 500000s+900000s in dac-fig4-mit
    cases:
      Against `naive-cache-nc`: vs naive-cache-nc is -23%
      Against `cache-frag`: vs cache-frag is -48%
      Against `no-cache-nc`: vs no-cache-nc is -54%
      Against `no-cache-frag`: vs no-cache-frag is -56%
  - figure: of dac in dac-thinned-mit vs naive-cache-nc
    text: |
      **The density of the trace.** The first 90 days of our copy have 0.117 contacts for each pair and day, and the paper's MIT
      Reality has 0.024. Thinned to the paper's density, at the middle deadline, `dac`
      {{success_ratio | leads | cannot be told from | trails}} `naive-cache-nc`: success changes by {{success_ratio}} and delay by
      {{delay_mean_s}}, where the paper has +12% and −23%.
  - figure: success_ratio in dac-why-serving-mit
    text: |
      **What relays add.** Some 50 downloads are open at once, and any node that holds useful packets serves a requester, so even
      the schemes without a cache have something like one. With `serve: addressed`, at the shorter deadline, `no-cache-nc` has
      {{of no-cache-nc}} and `dac` {{of dac}}. The change is then {{of dac vs no-cache-nc}}, where the paper has +91%.
  - chart: Success over the deadline, on MIT Reality
    figure: success_ratio in dac-fig4-mit
  - table: MIT Reality, where the limit on the caching cost is 8
    figure: in dac-fig4-mit
    columns: *basics
  - For the whole of MIT Reality, run `papers/dac-fig4-mit` with `--set trace.until=null`.

  - "## Contact durations and the caching cost"
  - claim: The lead in delay over `naive-cache-nc` grows from 20% to 31% as contacts get shorter (figure 5).
    figure: delay_mean_s of dac in dac-fig5-mit vs naive-cache-nc
    cases:
      MIT, Pareto shape 1.2: at 1.2 is -20%
      MIT, Pareto shape 3: at 3 is -31%
  - claim: Gains level off at a caching cost of 5 on Infocom06, and of 8 on MIT Reality (figure 3).
    figure: success_ratio
    paper: no gain
    cases:
      Infocom06, 6 against 5: at 6 in dac-fig3-infocom06 vs at 5
      MIT, 9 against 8: at 9 in dac-fig3-mit vs at 8
  - figure: success_ratio in dac-fig3-infocom06
    text: On Infocom06, success changes by {{at 5 minus at 3}} from a cost of 3 to 5, and by {{at 6 minus at 5}} from 5 to 6.
  - figure: success_ratio in dac-fig3-mit
    text: On MIT Reality it changes by {{at 8 minus at 4}} from 4 to 8, and by {{at 9 minus at 8}} from 8 to 9.
  - if: success_ratio at 6 in dac-fig3-infocom06 minus at 5 is higher
    text: Why the paper's gains level off is unknown.
