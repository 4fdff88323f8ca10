package emulator_test

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/emulator/result"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

// plea and goods are all that the scheme "plain" sends. Neither has a request id, or belongs to the courier.
type (
	plea  struct{ Items []schemes.ItemID }
	goods struct{}
)

type plainParams struct {
	Keep string `key:"keep" oneof:"cache transit" doc:"where data that arrives stays"`
	Mute bool   `key:"mute" doc:"whether holders never answer"`
}

// plain asks each peer for the items that its user wants, and keeps what it gets.
type plain struct {
	schemes.Base
	node   schemes.Node
	params plainParams
	wanted []schemes.ItemID
}

func (p *plain) Handle(e schemes.Event) {
	if q, ok := e.(schemes.Query); ok {
		p.wanted = append(p.wanted, q.Item)
	}
}

func (p *plain) ContactStart(peer schemes.NodeID) { p.node.Send(peer, &plea{p.wanted}) }

func (p *plain) Receive(from schemes.NodeID, m schemes.Message, data *schemes.Data) {
	switch asked, _ := m.(*plea); {
	case data != nil && p.params.Keep == "cache":
		p.node.Store().Cache(*data)
	case data != nil:
		p.node.Store().Carry(*data)
	case !p.params.Mute:
		for _, item := range asked.Items {
			if d, held := p.node.Store().Get(item.Key()); held {
				p.node.Transfer(from, schemes.Transfer{Ticket: 1, Header: &goods{}, Data: d})
			}
		}
	}
}

var plainScheme = schemes.Define(schemes.Spec[plainParams]{
	Name: "plain", Summary: "asks its peers", Workload: schemes.Queries, Defaults: plainParams{Keep: "cache"},
	Messages: []schemes.Message{&plea{}, &goods{}},
	New:      func(n schemes.Node, p plainParams) schemes.Scheme { return &plain{node: n, params: p} },
})

// The links carry 1 MB a second. In each case s is the source, and the last request is judged.
func TestOutcomesByHand(t *testing.T) {
	const (
		publish = "{at: 0s, do: publish, node: s, item: i, size: 5MB, lifetime: 900s}, "
		query   = publish + "{at: 100s, do: query, node: r, item: i, lifetime: 200s}"
		twice   = query + ", {at: 400s, do: query, node: r, item: i, lifetime: 100s}"
		send    = "{at: 100s, do: send, node: s, to: r, item: m, size: 5MB, lifetime: 200s}"
		fetch   = "{at: 0s, do: publish, node: s, item: i, size: 4MB}, {at: 100s, do: download, node: r, item: i, lifetime: 200s}"
		update  = "{at: 0s, do: publish, node: s, item: i, size: 1MB, lifetime: 300s, interval: 1h}, {at: 0s, do: subscribe, node: r, item: i}, " +
			"{at: 0s, do: subscribe, node: a, item: i}, {at: 100s, do: update, node: s, item: i}"
		// These make a the better relay between r and s, in both directions.
		history = "a s 1s 2s, a r 3s 4s, a s 5s 6s, a r 7s 8s, "
		// These put a under s, and r under a.
		chain = "a s 10s 20s, a r 30s 40s, "
	)
	crash := func(node string, at int) string { return fmt.Sprintf("{kind: crash, at: %ds, nodes: %s}", at, node) }
	for _, c := range []struct {
		name, scheme, script, contacts, fault string
		want                                  result.Outcome
		by                                    string
		fetchable                             bool
	}{
		{"asked of the source", "plain", query, "r s 150s 160s", "", result.FromSource, "s", true},
		{"asked again", "plain", twice, "r s 150s 160s", "", result.Cached, "r", false},
		{"hoarded", "{name: plain, keep: transit}", twice, "r s 150s 160s", "", result.InTransit, "r", false},
		{"asked of a cache", "plain", "{at: 0s, do: publish, node: s, item: i, size: 5MB, lifetime: 900s}, {at: 1s, do: query, node: a, item: i, lifetime: 50s}, " +
			"{at: 100s, do: query, node: r, item: i, lifetime: 200s}", "a s 10s 20s, a r 150s 160s", "", result.FromCache, "a", false},
		{"mute holder", "{name: plain, mute: true}", query, "r s 150s 160s", "", result.Silent, "", true},
		{"short contact", "plain", query, "r s 150s 152s", "", result.Late, "", true},
		{"only a stranger", "plain", query, "a s 10s 20s, a r 150s 160s", "", result.NoHolder, "", false},
		{"alone", "plain", query, "r s 10s 100s, r s 300s 310s", "", result.MetNobody, "", false},
		{"cut off", "plain", query, "a r 150s 160s, a s 170s 180s", "", result.Impossible, "", false},
		{"requester down", "plain", query, "r s 150s 160s", crash("r", 120), result.Crashed, "", true},
		{"only holder down", "plain", query, "a r 110s 115s, r s 150s 160s", crash("s", 120), result.Crashed, "", true},
		{"reply by a relay", "{name: no-cache, horizon: 10s}", query, history + "a r 110s 120s, a s 130s 140s, a r 150s 160s", "", result.FromSource, "s", true},
		{"reply that the relay caches", "{name: cache-data, horizon: 10s}", query, history + "a r 110s 120s, a s 130s 140s, a r 150s 160s", "", result.FromSource, "s", true},
		{"central node answers as the item arrives", "{name: ncl, centrals: 1, horizon: 10s, select_at: 50s, response: always}", query,
			history + "a r 110s 120s, a s 130s 140s, a r 150s 160s", "", result.FromCache, "a", true},
		{"reply stays at the relay", "{name: no-cache, horizon: 10s}", query, history + "a r 110s 120s, a s 130s 140s", "", result.Late, "", false},
		{"query stays at the relay", "{name: no-cache, horizon: 10s}", query, history + "a r 110s 120s", "", result.NoHolder, "", false},
		{"relay down", "{name: no-cache, horizon: 10s}", query, history + "a r 110s 120s, a s 130s 140s, a r 150s 160s", crash("a", 145), result.Crashed, "", true},
		{"source down once it has answered", "{name: no-cache, horizon: 10s}", query, history + "a r 110s 120s, a s 130s 140s", crash("s", 145), result.Late, "", false},

		{"message direct", "epidemic", send, "r s 150s 160s", "", result.FromSource, "s", false},
		{"message relayed", "epidemic", send, "a s 110s 120s, a r 150s 160s", "", result.Relayed, "a", false},
		{"message cut", "epidemic", send, "r s 150s 152s", "", result.Late, "", false},
		{"message kept", "direct", send, "a s 110s 120s, a r 150s 160s", "", result.NoHolder, "", false},
		{"message disowned", "careless", send, "r s 150s 160s", "", result.Dropped, "", false},
		{"message's source down", "direct", send, "r s 150s 160s", crash("s", 120), result.Crashed, "", false},
		{"message cut off", "epidemic", send, "r s 10s 20s", "", result.Impossible, "", false},

		{"download", "no-cache-frag", fetch, "r s 150s 160s", "", result.FromSource, "s", false},
		{"download of 4 MB in 3 s", "no-cache-frag", fetch, "r s 150s 153s", "", result.Impossible, "", false},
		{"download with a stranger's 3 s", "no-cache-frag", fetch, "r s 150s 153s, r x 200s 203s", "", result.Late, "", false},

		{"update direct", "itm", update, "r s 10s 20s, r s 150s 160s", "", result.FromSource, "s", false},
		{"update by the parent", "itm", update, chain + "a s 110s 120s, a r 130s 140s, a r 150s 160s", "", result.Relayed, "a", false},
		{"update stays at the parent", "itm", update, chain + "a s 110s 120s, a r 150s 151s", "", result.Late, "", false},
		{"update misses the parent", "itm", update, chain + "a s 110s 111s, a r 150s 160s", "", result.AboveParent, "", false},
		{"update at no peer", "active", update, chain + "x s 110s 111s, x r 150s 160s", "", result.NoHolder, "", false},
		{"subscriber down", "itm", update, "r s 10s 20s, r s 150s 160s", crash("r", 120), result.Crashed, "", false},
		{"update cut off", "itm", update, "r s 10s 20s", "", result.Impossible, "", false},
	} {
		t.Run(c.name, func(t *testing.T) {
			keys := map[string]string{fetch: "packet_size: 1MB, ", update: "transfer_time: 5s, "}[c.script]
			trace, settings := load(t, fmt.Sprintf("trace: {contacts: [x y 0s 1s, %s, a r 990s 991s, s y 999s 1000s]}\nwarmup: 0s\nlink: {rate: 1MB/s}\n"+
				"workload: {%sscript: [%s]}\nschemes: [%s]\nfaults: [%s]", c.contacts, keys, c.script, c.scheme, c.fault), plainScheme, carelessScheme)
			r := run(t, trace, settings)
			checkOutcomes(t, settings.Scheme.Definition.Workload, r)
			var last result.Request
			for _, q := range r.Requests {
				if q.Node == "r" {
					last = q
				}
			}
			if last.Outcome != c.want || last.AnsweredBy != c.by || last.FetchPossible != c.fetchable || last.Source != "s" {
				t.Errorf("got %+v, want %s by %q, fetch possible %t", last, c.want, c.by, c.fetchable)
			}
		})
	}
}

// careless gives up each message as soon as it is made.
type careless struct {
	schemes.Base
	node schemes.Node
}

func (c careless) Handle(e schemes.Event) { c.node.Store().Disown(e.(schemes.Originated).Data.Key) }

var carelessScheme = schemes.Define(schemes.Spec[struct{}]{
	Name: "careless", Summary: "drops all", Workload: schemes.Messages,
	New: func(n schemes.Node, _ struct{}) schemes.Scheme { return careless{node: n} },
})

// checkOutcomes holds the shares against the requests and the other metrics.
func checkOutcomes(tb testing.TB, w schemes.Workload, r *result.Run) {
	tb.Helper()
	counts := map[result.Outcome]int{}
	for _, q := range r.Requests {
		counts[q.Outcome]++
		if answered := q.Answered != units.Never; q.Outcome.Answered() != answered || (q.AnsweredBy != "") != answered ||
			(q.Outcome == result.Impossible) == q.Possible || (q.FetchPossible && !q.Possible) {
			tb.Fatalf("the outcome does not fit %+v", q)
		}
	}
	listed := 0
	for _, outcome := range result.Outcomes(w) {
		listed += counts[outcome]
		if share, _ := r.Metric(outcome.Metric()); math.Abs(share*float64(len(r.Requests))-float64(counts[outcome])) > 1e-6 {
			tb.Errorf("%s is %v for %d of %d requests", outcome.Metric(), share, counts[outcome], len(r.Requests))
		}
	}
	if listed != len(r.Requests) {
		tb.Errorf("%d of %d requests have an outcome of the workload: %v", listed, len(r.Requests), counts)
	}
}

// earliestArrival relaxes the contacts until nothing changes.
func earliestArrival(contacts []traces.Contact, nodes int, from, to schemes.NodeID, start time.Duration) time.Duration {
	at := slices.Repeat([]time.Duration{math.MaxInt64}, nodes)
	at[from] = start
	for changed := true; changed; {
		changed = false
		for _, c := range contacts {
			if both := max(min(at[c.A], at[c.B]), c.Start); both < c.End && both < max(at[c.A], at[c.B]) {
				at[c.A], at[c.B], changed = min(at[c.A], both), min(at[c.B], both), true
			}
		}
	}
	return at[to]
}

func TestFetchBoundAgreesWithSlowSearch(t *testing.T) {
	for name, traceKey := range map[string]func(testing.TB) string{
		"infocom06": infocom06,
		"generated": func(testing.TB) string { return "trace: {generate: {model: conference, nodes: 30, duration: 2d}}\n" },
	} {
		t.Run(name, func(t *testing.T) {
			trace, settings := load(t, traceKey(t)+"schemes: [{name: plain, mute: true}]", plainScheme)
			r := run(t, trace, settings)
			possible := 0
			var window []traces.Contact
			for _, q := range r.Requests {
				window = window[:0]
				for _, c := range trace.Contacts {
					if c.Start >= time.Duration(q.Deadline) {
						break
					} else if c.End > time.Duration(q.Created) {
						window = append(window, c)
					}
				}
				there := earliestArrival(window, len(trace.Names), q.ID.Node(), q.Item.Source(), time.Duration(q.Created))
				want := earliestArrival(window, len(trace.Names), q.Item.Source(), q.ID.Node(), there) < time.Duration(q.Deadline)
				if q.FetchPossible != want {
					t.Fatalf("%+v: want fetch possible %t", q, want)
				}
				if want {
					possible++
				}
			}
			if got := metric(t, r, "fetch_bound_ratio"); possible == 0 || possible == len(r.Requests) || got != float64(possible)/float64(len(r.Requests)) {
				t.Errorf("fetch_bound_ratio is %v for %d of %d requests", got, possible, len(r.Requests))
			}
		})
	}
}

// The stays must give the timeline's count of each role, and a stay must end in a crash for each central node that was struck.
func TestStaysAgreeWithTimelineAndMarks(t *testing.T) {
	trace, settings := load(t, `trace: {generate: {model: conference, nodes: 25, duration: 2d}}
schemes: [{name: ncl, centrals: 3}]
faults: [{kind: crash, at: 55%, nodes: "role:central", count: 2}]`)
	r := run(t, trace, settings)
	checkOutcomes(t, schemes.Queries, r)
	for _, sample := range r.Timeline[:len(r.Timeline)-1] {
		for _, role := range settings.Scheme.Definition.Roles {
			nodes := map[string]bool{}
			for _, s := range r.Stays {
				if s.Role == role && s.From < sample.At && sample.At <= s.Until { // a sample precedes its instant's steps
					nodes[s.Node] = true
				}
			}
			if want, _ := (&result.Run{Metrics: sample.Values}).Metric("role_" + string(role)); float64(len(nodes)) != want {
				t.Fatalf("at %v: %d nodes have a stay as %s, want %v", sample.At, len(nodes), role, want)
			}
		}
	}
	var central []string
	for _, s := range r.Stays {
		if s.Role == "central" && s.Group != "" {
			central = append(central, cmp.Or(s.Began, string(s.Ended)))
		}
	}
	if crashes := len(slices.DeleteFunc(slices.Clone(central), func(s string) bool { return s != "crash" })); crashes != 2 || !slices.Contains(central, "takeover") {
		t.Errorf("the central nodes' stays began or ended with %q", central)
	}
}

// Node r lacks 4 MB, and the links carry 1 MB a second unless a case says otherwise.
func TestDownloadBoundByHand(t *testing.T) {
	const two = "r s 150s 153s, r x 150s 153s"
	for _, c := range []struct {
		contacts, link, groups string
		possible               bool
	}{
		{"r s 150s 155s", "", "", true},
		{"r s 150s 155s", "setup: 2s", "", false},
		{"r s 150s 157s", "setup: 2s", "", true},
		{"r s 297s 310s", "", "", false},
		{"r s 150s 157s", "", "{nodes: r, rate: 500kB/s}", false},
		{"r s 150s 152s", "", `{nodes: "r,s", rate: 4MB/s}`, true},
		{two, "", "", true},
		{two, "sharing: sender", "", true},
		{two, "sharing: half-duplex", "", false},
		{"r s 150s 153s, r x 152s 155s", "sharing: half-duplex", "", true},
	} {
		trace, settings := load(t, fmt.Sprintf(`trace: {contacts: [x y 0s 1s, %s, s y 999s 1000s]}
warmup: 0s
link: {rate: 1MB/s, %s}
groups: [%s]
workload: {packet_size: 1MB, script: [{at: 0s, do: publish, node: s, item: i, size: 4MB}, {at: 100s, do: download, node: r, item: i, lifetime: 200s}]}
schemes: [no-cache-frag]`, c.contacts, c.link, c.groups))
		if got := run(t, trace, settings).Requests[0].Possible; got != c.possible {
			t.Errorf("%+v: possible is %t", c, got)
		}
	}
}

// BenchmarkOutcomeCost makes each run with and without outcomes in turn, and reports what they add. It should stay below 10%.
func BenchmarkOutcomeCost(b *testing.B) {
	for _, scheme := range []string{"no-cache", "ncl", "automata", "dac", "itm", "epidemic"} {
		for _, size := range []string{"infocom06", "tiny"} {
			b.Run(size+"/"+scheme, func(b *testing.B) {
				traceKey := "trace: {generate: {model: conference, nodes: 8, duration: 1d}}\n"
				if size == "infocom06" {
					traceKey = infocom06(b)
				}
				trace, settings := load(b, traceKey+"schemes: ["+scheme+"]")
				var spent [2]time.Duration
				for round := 0; b.Loop(); round++ {
					for _, without := range []int{round % 2, 1 - round%2} {
						e, err := engine.New(trace, settings)
						if err != nil {
							b.Fatal(err)
						}
						e.NoOutcomes = without == 1
						start := time.Now()
						if r, err := e.Run(b.Context()); err != nil || r.Failed() {
							b.Fatal(err, r)
						}
						spent[without] += time.Since(start)
					}
				}
				b.ReportMetric(100*(spent[0].Seconds()/spent[1].Seconds()-1), "added-%")
			})
		}
	}
}
