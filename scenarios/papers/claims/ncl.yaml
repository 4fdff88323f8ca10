title: Network central locations

summary:
  - |
    [`ncl`](manual:schemes/ncl.md) caches each item around a few nodes that are easy to reach. Its paper says that it answers
    three times as many queries as no caching, and half as many again as the best baseline.
  - figure: success_ratio of ncl at 1w in ncl-fig13-90d-mit
    text: |
      On the first 90 days of MIT Reality, with items that live a week, it answers {{}} of the queries, where the bound is
      {{bound_ratio}}. That is a change of {{vs no-cache}} against `no-cache`, and of {{vs bundle-cache}} against
      `bundle-cache`. At a lifetime of 30 days it {{at 30d minus bundle-cache | still leads | cannot be told from | trails}} `bundle-cache`.
  - chart: Success over the items' lifetime, on the first 90 days of MIT Reality
    figure: success_ratio in ncl-fig13-90d-mit

body:
  - |
    The paper's MIT Reality has 246 days. The copy that these scenarios were written for has 196 and a sparse second half,
    so the claims about it are tested on the first 90 days and on the whole. As in the paper, central nodes are fixed
    (`failover: false`), 8 on MIT and 5 on Infocom06. Items have 100 Mb unless a case says otherwise.

    ## Against the baselines
  - claim: Success is 200% above that of `no-cache` (figure 13).
    figure: success_ratio of ncl vs no-cache
    paper: +200%
    cases: &lifetimes
      90 days, lifetime 12 h: at 12h in ncl-fig13-90d-mit
      90 days, lifetime 1 w: at 1w in ncl-fig13-90d-mit
      90 days, lifetime 30 d: at 30d in ncl-fig13-90d-mit
      Whole, lifetime 12 h: at 12h in ncl-fig13-mit
      Whole, lifetime 1 w: at 1w in ncl-fig13-mit
      Whole, lifetime 90 d: at 90d in ncl-fig13-mit
  - claim: Success is 50% above that of `bundle-cache` (figure 13).
    figure: success_ratio of ncl vs bundle-cache
    paper: +50%
    cases: *lifetimes
  - claim: "`cache-data` keeps 30% fewer copies than `ncl` (figure 13)."
    figure: copies_mean of cache-data vs ncl
    paper: -30%
    cases: *lifetimes
  - figure: copies_mean at 30d in ncl-fig13-90d-mit
    if: of cache-data minus ncl is higher
    text: |
      **Why long lifetimes differ.** `ncl` keeps at most one copy for each location, while the baselines gain copies with each
      reply. At 30 d it has {{of ncl}} copies of an item, `cache-data` {{of cache-data}} and `bundle-cache` {{of bundle-cache}}.
      Why the paper's `cache-data` keeps fewer is unknown: it describes that scheme in one sentence.
  - table: The first 90 days of MIT Reality
    figure: in ncl-fig13-90d-mit
    columns: &basics {Success: success_ratio, Bound: bound_ratio, Delay: delay_mean_s, Copies: copies_mean}
  - chart: Success over the items' lifetime, on the whole of MIT Reality
    figure: success_ratio in ncl-fig13-mit
  - table: The whole of MIT Reality
    figure: in ncl-fig13-mit
    columns: *basics
  - table: Infocom06, at a lifetime of 3 h
    figure: in ncl-baselines-infocom06
    columns: *basics

  - |
    ## Item size and replacement

    These cases are on MIT Reality, at a lifetime of a week. The paper's `fifo` and `lru` have
    [two readings](manual:schemes/ncl.md#replacement-54): they rank the items of an *exchange* between two caching nodes, or they
    evict on each *arrival* of a new item. The claims about them are tested under both.
  - claim: Success falls from 60% to 45% as items grow from 20 Mb to 200 Mb (figure 14).
    figure: success_ratio of ncl
    cases:
      90 days, 20 Mb: at 20Mb in ncl-fig14-15-90d-mit is about 60%
      90 days, 200 Mb: at 200Mb in ncl-fig14-15-90d-mit is about 45%
      90 days, the change: at 200Mb in ncl-fig14-15-90d-mit vs at 20Mb is -25%
      Whole, 20 Mb: at 20Mb in ncl-fig14-15-mit is about 60%
      Whole, 200 Mb: at 200Mb in ncl-fig14-15-mit is about 45%
      Whole, the change: at 200Mb in ncl-fig14-15-mit vs at 20Mb is -25%
  - claim: Delay rises from 18 h to 25 h over the same sizes (figure 14).
    figure: delay_mean_s of ncl
    cases:
      90 days, 20 Mb: at 20Mb in ncl-fig14-15-90d-mit is about 18h
      90 days, 200 Mb: at 200Mb in ncl-fig14-15-90d-mit is about 25h
      90 days, the change: at 200Mb in ncl-fig14-15-90d-mit vs at 20Mb is +39%
      Whole, 20 Mb: at 20Mb in ncl-fig14-15-mit is about 18h
      Whole, 200 Mb: at 200Mb in ncl-fig14-15-mit is about 25h
      Whole, the change: at 200Mb in ncl-fig14-15-mit vs at 20Mb is +39%
  - claim: With small items, replacement by utility answers 10% to 20% more than `fifo` and `lru` (figure 15).
    figure: success_ratio of ncl at 20Mb
    paper: +10%
    cases: &policies
      90 days, `fifo` on arrival: in ncl-fig15-arrival-90d-mit vs ncl-fifo
      90 days, `lru` on arrival: in ncl-fig15-arrival-90d-mit vs ncl-lru
      90 days, `fifo` in an exchange: in ncl-fig14-15-90d-mit vs ncl-fifo
      90 days, `lru` in an exchange: in ncl-fig14-15-90d-mit vs ncl-lru
      Whole, `fifo` in an exchange: in ncl-fig14-15-mit vs ncl-fifo
      Whole, `lru` in an exchange: in ncl-fig14-15-mit vs ncl-lru
  - claim: At 200 Mb it answers over 100% more than they do (figure 15).
    figure: success_ratio of ncl at 200Mb
    paper: +100%
    cases: *policies
  - figure: success_ratio of ncl in ncl-why-replacement-mit
    text: |
      **How much there is to gain.** On the 90 days at 200 Mb, caches that never fill give {{}}. That is
      {{vs ncl-lru at 200Mb in ncl-fig14-15-90d-mit}} against `lru` and {{vs ncl-fifo at 200Mb in ncl-fig14-15-90d-mit}} against `fifo`,
      both in an exchange.
      Leaving out the random choice of Algorithm 1 (`replacement: knapsack`) changes success by
      {{of knapsack in ncl-why-knapsack-mit vs ncl at 200Mb in ncl-fig14-15-90d-mit}}.
  - figure: success_ratio of ncl-lru at 200Mb in ncl-fig15-arrival-90d-mit vs in ncl-fig14-15-90d-mit
    if: is lower
    text: |
      **Why the reading matters.** In an exchange, `lru` shares the pooling of `ncl` and never evicts for a push. Evicting on arrival
      changes its own success at 200 Mb by {{}}.
  - chart: Success of the replacement policies in an exchange, over the items' size, on the first 90 days
    figure: success_ratio in ncl-fig14-15-90d-mit

  - "## Migration"
  - claim: Migrating central nodes cost up to 40% of success at short lifetimes, and 10% at long ones (figure 17).
    figure: success_ratio of migrate-80 vs static
    cases:
      90 days, lifetime 12 h: at 12h in ncl-fig17-90d-mit is -40%
      90 days, lifetime 30 d: at 30d in ncl-fig17-90d-mit is -10%
      Whole, lifetime 12 h: at 12h in ncl-fig17-mit is -40%
      Whole, lifetime 90 d: at 90d in ncl-fig17-mit is -10%
  - figure: success_ratio in ncl-why-migration-mit
    text: |
      Each central node decides to migrate with a chance of 0.8, ten times in the trace. A decision each day makes
      {{handovers}} handovers in the 90 days, and changes success at 12 h by {{vs static at 12h in ncl-fig17-90d-mit}}.
  - if: success_ratio in ncl-why-migration-mit vs static at 12h in ncl-fig17-90d-mit is at least -10%
    text: |
      **Why it costs so little.** Equation 13 finds successors that serve as well, and queries and pushes turn to them.
      Where the paper's loss comes from is unknown.

  - |
    ## The number of central nodes

    These cases are on Infocom06, at a lifetime of 3 h.
  - claim: Going from 2 central nodes to 1 costs 25% of success and adds 30% of delay (figure 16).
    figure: at 1 in ncl-fig16-infocom06 vs at 2
    cases:
      Success: success_ratio is -25%
      Delay: delay_mean_s is +30%
  - claim: Five central nodes are best, and more add nothing (figure 16).
    cases:
      Success, 10 against 5: success_ratio at 10 in ncl-fig16-infocom06 vs at 5 is no gain
  - chart: Success over the number of central nodes
    figure: success_ratio in ncl-fig16-infocom06
  - figure: success_ratio in ncl-why-centrals-infocom06
    text: |
      Each central node is one more copy of a query and of a push, and a single copy often fails to arrive in time. With
      `forwarding: replicate`, going from 5 to 10 changes success by {{at 10 vs at 5}}, and going from 2 to 1 by {{at 1 vs at 2}}.

  - |
    ## Distributed selection

    Five central nodes are selected. Selection depends on the trace alone, so the seeds agree.
  - claim: Suboptimality falls as the broadcast period grows (figure 6).
    figure: suboptimality
    paper: lower
    cases:
      Infocom06, 8 h against 10 min: at 8h in ncl-fig6-infocom06 minus at 10m
      Infocom05, 8 h against 10 min: at 8h in ncl-fig6-infocom05 minus at 10m
      MIT, 4 w against 6 h: at 4w in ncl-fig6-mit minus at 6h
  - table: Infocom06
    figure: in ncl-fig6-infocom06
    columns: &selection {Suboptimality: suboptimality, Agreement at the end: central_agreement}
  - {table: Infocom05, figure: in ncl-fig6-infocom05, columns: *selection}
  - {table: The whole of MIT Reality, figure: in ncl-fig6-mit, columns: *selection}

  - |
    ## Crashes

    The paper does not measure this. On Infocom06, none, two or all of the five central nodes crash for good at 55% of the
    trace, as a night begins.
  - table: With and without failover
    figure: in ncl-failover-infocom06
    columns:
      Success: success_ratio
      Bound: bound_ratio
      Dead central nodes: dead_centrals
      Recovery: recovery_mean_s
      False takeovers: false_failovers
      Agreement at the end: central_agreement
  - figure: success_ratio in ncl-failover-infocom06
    text: |
      Failover changes success by {{of ncl at 2 minus ncl-no-failover}} after two crashes. With none it changes it by
      {{of ncl at 0 minus ncl-no-failover}}, as central nodes leave this trace of their own accord. Without failover, two
      crashes change success by {{of ncl-no-failover at 2 minus at 0}}, and five by {{of ncl-no-failover at 5 minus at 0}}.
      Pushes and queries still travel towards a dead node, and meet at the relays near it, which answer. `dtnemu explain` shows
      this for a single request.
  - table: All eight central nodes crash, on the first 90 days of MIT Reality
    figure: in ncl-failover-90d-mit
    columns: {Success: success_ratio, Dead central nodes: dead_centrals, Recovery: recovery_mean_s, False takeovers: false_failovers}

  - |
    ## Batteries

    The paper does not measure this either. Each battery lasts for 1,500 MB of traffic on MIT Reality, and for 500 MB on
    the much shorter Infocom06. `fixed` keeps its central nodes, `handover`
    replaces one whose battery is low, and `rest` adds [our own rule](manual:schemes/ncl.md#rest) that a low node stops working for
    others. *Served* is the share of all queries that were answered, those of dead nodes included.
  - table: The first 90 days of MIT Reality
    figure: in ncl-battery-90d-mit
    columns: &battery {Served: served_ratio, Answers: answered, Dead nodes: dead_nodes, Gini coefficient of the load: load_gini}
  - figure: of rest in ncl-battery-90d-mit
    text: Against fixed central nodes, `rest` changes the dead nodes by {{dead_nodes vs fixed}}, and the answers by {{answered vs fixed}}.
  - {table: Infocom06, figure: in ncl-battery-infocom06, columns: *battery}
  - figure: of rest in ncl-battery-infocom06
    text: Here it changes the number of dead nodes by {{dead_nodes minus fixed}}, and the answers by {{answered vs fixed}}.
