title: Cache refreshing

summary:
  - |
    [`itm`](manual:schemes/refresh.md) keeps cached copies fresh through relays that it picks by how often and how long they meet.
    Its paper says that it refreshes more copies than `otm` and `passive`, and costs much less than flooding (`active`).
  - figure: success_ratio of itm at 7h in refresh-fig6-infocom05
    text: |
      On Infocom05, at a lifetime of 7 h, it makes {{}} of the refreshes in time, where the paper has 12%. It
      {{minus passive | leads | cannot be told from | trails}} `passive`, which uses no relays: the difference is {{minus passive}}.
      `active` makes {{of active}}.
  - chart: Success over the copies' lifetime, on Infocom05
    figure: success_ratio in refresh-fig6-infocom05

body:
  - |
    Unless a case says otherwise, Infocom05 has a lifetime of 7 h and a transfer time of 20 min, and Cambridge 26 h and 50 min.
    The scheme's page [defines the metrics](manual:schemes/refresh.md#metrics). Overhead and delay leave out a seed in which nothing was refreshed.

    ## Success
  - claim: In success, `active` is above `itm`, `itm` above `otm`, and `otm` above `passive` (figures 6 and 7).
    figure: success_ratio
    paper: higher
    cases:
      Infocom05, `active` over `itm`: of active at 7h in refresh-fig6-infocom05 minus itm
      Infocom05, `itm` over `otm`: of itm at 7h in refresh-fig6-infocom05 minus otm
      Infocom05, `otm` over `passive`: of otm at 7h in refresh-fig6-infocom05 minus passive
      Cambridge, `active` over `itm`: of active at 26h in refresh-fig7-cambridge minus itm
      Cambridge, `itm` over `otm`: of itm at 26h in refresh-fig7-cambridge minus otm
      Cambridge, `otm` over `passive`: of otm at 26h in refresh-fig7-cambridge minus passive
  - claim: On Infocom05 the success of `itm` is 12%, and 33% at a transfer time of 5 min (figure 8).
    figure: success_ratio of itm in refresh-fig8-infocom05
    cases:
      20 min: at 20m is about 12%
      5 min: at 5m is about 33%
  - claim: On Infocom05 the success of `active` is 27% (figure 8).
    cases:
      20 min: success_ratio of active at 20m in refresh-fig8-infocom05 is about 27%
  - figure: success_ratio of itm in refresh-why-infocom05
    text: |
      **What holds `itm` down.** These figures are from [`refresh-why-infocom05`](#scenarios), which asks for more seeds than the
      other scenarios. There `itm` has {{at 20m}} at 20 min and {{at 5m}} at 5 min. One limit is the tree: even with a transfer
      time of 1 s it has {{at 1s}}, against a bound of {{bound_ratio at 1s}}. The other is how few relays beat the parent once
      [equation 9 is corrected](manual:schemes/refresh.md#the-first-hop). At 5 min they change the success of `passive` by
      {{at 5m minus passive}}, and the equation as printed changes it by a further {{of printed at 5m minus itm}}. The paper names no number of runs.
  - figure: applied_ratio of itm in refresh-why-infocom05
    text: |
      **Another way to count.** Many refreshes are lost before the update reaches the copy's parent. Of the updates that parents do
      make, `itm` delivers {{at 20m}} at 20 min and {{at 5m}} at 5 min, and even `passive` {{of passive at 20m}} and
      {{of passive at 5m}}. This `applied_ratio` is our own metric, and nothing in the paper says that it counts so.
  - claim: The success of `itm` rises with the lifetime (figures 6 and 7).
    figure: success_ratio of itm
    paper: higher
    cases:
      Infocom05, 13 h against 4 h: at 13h in refresh-fig6-infocom05 minus at 4h
      Cambridge, 50 h against 14 h: at 50h in refresh-fig7-cambridge minus at 14h
  - claim: The success of `itm` falls with the transfer time (figures 8 and 9).
    figure: success_ratio of itm
    paper: lower
    cases:
      Infocom05, 30 min against 5 min: at 30m in refresh-fig8-infocom05 minus at 5m
      Cambridge, 70 min against 10 min: at 70m in refresh-fig9-cambridge minus at 10m
  - chart: Success over the transfer time, on Cambridge
    figure: success_ratio in refresh-fig9-cambridge

  - "## Overhead and delay"
  - claim: In overhead, `active` is above `otm`, `otm` above `itm`, and `itm` above `passive` (figures 6 and 7).
    figure: refresh_overhead
    paper: higher
    cases:
      Infocom05, `active` over `otm`: of active at 7h in refresh-fig6-infocom05 minus otm
      Infocom05, `otm` over `itm`: of otm at 7h in refresh-fig6-infocom05 minus itm
      Infocom05, `itm` over `passive`: of itm at 7h in refresh-fig6-infocom05 minus passive
      Cambridge, `active` over `otm`: of active at 26h in refresh-fig7-cambridge minus otm
      Cambridge, `otm` over `itm`: of otm at 26h in refresh-fig7-cambridge minus itm
      Cambridge, `itm` over `passive`: of itm at 26h in refresh-fig7-cambridge minus passive
  - figure: of together at 20m in refresh-why-infocom05 minus itm
    text: |
      Overhead is counted in nodes. **That of `otm`** depends on a formula that the paper does not give. Ours charges a relay for a
      first meeting with the parent, as `itm` does. Without that (`first_hop: together`), `otm` differs from `itm` by
      {{refresh_overhead}} nodes in overhead, and by {{success_ratio}} in success.
  - claim: On Infocom05 the overhead of `active` is nearly three times that of `itm` (figure 8).
    cases:
      20 min: refresh_overhead of active at 20m in refresh-fig8-infocom05 over itm is about 3
  - |
    The paper's overhead varies for `passive`, so it may be nearer our `refresh_cost`. By that, `active` costs
    {{refresh_cost of active at 20m in refresh-fig8-infocom05 over itm}} as much as `itm`.
  - claim: "`active` has the longest delay (figures 10 and 11)."
    figure: delay_mean_s of active
    paper: higher
    cases:
      Infocom05, over `itm`: at 7h in refresh-fig6-infocom05 minus itm
      Infocom05, over `otm`: at 7h in refresh-fig6-infocom05 minus otm
      Infocom05, over `passive`: at 7h in refresh-fig6-infocom05 minus passive
      Cambridge, over `itm`: at 26h in refresh-fig7-cambridge minus itm
      Cambridge, over `otm`: at 26h in refresh-fig7-cambridge minus otm
      Cambridge, over `passive`: at 26h in refresh-fig7-cambridge minus passive
  - |
    At a transfer time of 5 min on Infocom05, its delay differs from that of `itm` by
    {{delay_mean_s of active at 5m in refresh-fig8-infocom05 minus itm}}.

  - "## All points"
  - table: Infocom05, over the lifetime
    figure: in refresh-fig6-infocom05
    columns: &basics {Success: success_ratio, Bound: bound_ratio, Overhead: refresh_overhead, Delay: delay_mean_s}
  - {table: "Cambridge, over the lifetime", figure: in refresh-fig7-cambridge, columns: *basics}
  - {table: "Infocom05, over the transfer time", figure: in refresh-fig8-infocom05, columns: *basics}
  - {table: "Cambridge, over the transfer time", figure: in refresh-fig9-cambridge, columns: *basics}
