title: Learning-automata caching

summary:
  - |
    In [`automata`](manual:schemes/automata.md), nodes vote, and each learns whether it should cache. Its paper says that it answers
    about as many queries as `ncl`, and sooner. Our text of the paper had lost its formulas, so the scheme is a reconstruction,
    and a claim may fail for that reason.
  - figure: success_ratio of automata at 1w in automata-fig15-mit
    text: |
      On the first 90 days of MIT Reality, with items that live a week, it answers {{}} of the queries. It
      {{minus ncl | leads | cannot be told from | trails}} `ncl`, which has {{of ncl}}, and
      {{minus adaptive-cache | leads | cannot be told from | trails}} its baseline `adaptive-cache`, which has {{of adaptive-cache}}.
  - chart: Success over the items' lifetime, on the first 90 days of MIT Reality
    figure: success_ratio in automata-fig15-mit

body:
  - |
    ## Success and delay

    MIT Reality is its first 90 days, and items have 100 Mb and live a week, unless a case says otherwise. Where the paper has
    only words, the figure that stands for them is ours.
  - claim: Success is above that of `ncl` at short lifetimes (figure 15).
    cases:
      Lifetime 12 h: success_ratio of automata at 12h in automata-fig15-mit minus ncl is higher
  - claim: Success is slightly below that of `ncl` at long lifetimes (figure 15), which we read as at most a tenth below.
    cases:
      Lifetime 2 w: success_ratio of automata at 2w in automata-fig15-mit vs ncl is -10% to 0%
  - claim: Delay is clearly lower than that of `ncl` (figure 16).
    figure: delay_mean_s of automata in automata-fig15-mit vs ncl
    paper: lower
    cases:
      Lifetime 12 h: at 12h
      Lifetime 3 d: at 3d
      Lifetime 1 w: at 1w
      Lifetime 2 w: at 2w
  - claim: Success stays near 50% from small items to large ones (figure 17).
    figure: success_ratio of automata in automata-fig17-mit
    paper: about 50%
    cases:
      20 Mb: at 20Mb
      200 Mb: at 200Mb
  - claim: Success is above that of `adaptive-cache` (figure 15).
    figure: success_ratio of automata minus adaptive-cache
    paper: higher
    cases:
      90 days: at 1w in automata-fig15-mit
      Whole: in automata-whole-mit
  - figure: caching_nodes_mean at 1w in automata-fig15-mit
    text: |
      **The sizes of the sets.** In the first 90 days `automata` has {{of automata}} caching nodes and `adaptive-cache`
      {{of adaptive-cache}}.
  - figure: caching_nodes_mean in automata-whole-mit
    text: On the whole trace they have {{of automata}} and {{of adaptive-cache}}.
  - figure: copies_mean in automata-why-room-mit
    text: |
      **How far items spread.** With `buffer: unlimited`, where room is no limit, the {{caching_nodes_mean of automata}} caching nodes
      hold {{of automata}} copies of an item, and `ncl` has {{of ncl}}.
  - figure: success_ratio in automata-why-forwarding-mit
    text: |
      **Without single-copy forwarding.** With `forwarding: replicate` in all three schemes, `automata` answers {{of automata}},
      `adaptive-cache` {{of adaptive-cache}} and `ncl` {{of ncl}}. Their control traffic is then {{control_bytes of automata}},
      {{control_bytes of adaptive-cache}} and {{control_bytes of ncl}}.
  - figure: success_ratio of automata in automata-why-forwarding-mit minus at 1w in automata-fig15-mit
    if: is higher
    text: So handing on a single copy is one cause of the low success of `automata`. Keeping copies adds {{}}.
  - unless: delay_mean_s of automata at 1w in automata-fig15-mit vs ncl is lower
    text: Why the paper's delay is lower is unknown.
  - table: Over the lifetime
    figure: in automata-fig15-mit
    columns: &basics {Success: success_ratio, Bound: bound_ratio, Delay: delay_mean_s, Control traffic: control_bytes}
  - table: Over the size
    figure: in automata-fig17-mit
    columns: *basics

  - |
    ## The set of caching nodes

    These cases are on the whole traces. The paper does not use Infocom05.
  - claim: Between 5% and 15% of the nodes cache (figure 20).
    figure: caching_share_mean
    paper: 5% to 15%
    cases: &defaults
      Infocom05, interval 3 h: at 3h in automata-fig19-infocom05
      Infocom06, interval 3 h: at 3h in automata-fig19-infocom06
      MIT, interval 1 d: at 1d in automata-fig19-mit
  - claim: Fewer nodes cache when the interval is longer (figure 20).
    figure: caching_share_mean
    paper: lower
    cases: &longer
      Infocom05, 6 h against 1 h: at 6h in automata-fig19-infocom05 minus at 1h
      Infocom06, 6 h against 1 h: at 6h in automata-fig19-infocom06 minus at 1h
      MIT, 7 d against 1 d: at 7d in automata-fig19-mit minus at 1d
  - claim: Fewer nodes are isolated when the interval is longer (figure 20).
    figure: isolated_nodes_mean
    paper: lower
    cases: *longer
  - The interval is also the window in which a node must meet a caching node not to count as isolated, so a longer one lowers the count by itself.
  - claim: The set settles quickly (figure 21).
    figure: role_changes_per_update
    paper: no figure
    cases: *defaults
  - Ours is the share of updates at which a node joins or leaves the set. The set's size swings with the day's activity, as the timeline in each report shows, so at best its mean settles.
  - claim: Scores are highly skewed (figure 19), which we read as a tenth of the nodes holding at least half.
    figure: score_top_tenth_share
    paper: at least 50%
    cases: *defaults
  - table: Infocom05
    figure: in automata-fig19-infocom05
    columns: &set {Caching nodes: caching_share_mean, Isolated nodes: isolated_nodes_mean, Score of the best tenth: score_top_tenth_share}
  - {table: Infocom06, figure: in automata-fig19-infocom06, columns: *set}
  - {table: MIT Reality, figure: in automata-fig19-mit, columns: *set}
  - |
    A separate model of the same rules, in which exchanges are instant and lossless and all nodes update together, had 12% of the
    nodes cache on Infocom05 at 3 h. At the three intervals it had 8%, 5% and 3% on Infocom06, and 7%, 5% and 4% on MIT Reality.
    That model is not part of dtnemu, and `make reproduce` does not repeat it.
  - figure: caching_share_mean in automata-crash-infocom06
    text: |
      **After a crash.** When all caching nodes crash at 35% of Infocom06, nobody detects it, and the set has to form again by itself.
      Over the whole run {{}} of the nodes then cache, against {{at 3h in automata-fig19-infocom06}} without the crash. The timeline in
      that scenario's report shows when the new members come.
