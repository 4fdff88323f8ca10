package emulator_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/run/engine"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/builtin"
	"github.com/dtnemu/dtnemu/schemes/coding"
)

func TestGeneratedDownloadsRunTheSameAsAScript(t *testing.T) {
	for _, scheme := range []string{"dac", "naive-cache-nc", "cache-frag", "no-cache-nc", "no-cache-frag"} {
		trace, settings := load(t, `
trace: {generate: {model: conference, nodes: 8, duration: 1d}}
workload: {items: 2, packets: 4, interval: 1h}
schemes: [`+scheme+`]`)
		generated := run(t, trace, settings)
		if answered := metric(t, generated, "answered"); answered == 0 || metric(t, generated, "decoded") != answered {
			t.Errorf("%s: %g downloads answered and %g decoded", scheme, answered, metric(t, generated, "decoded"))
		}
		plan, err := engine.NewPlan(t.Context(), trace, settings)
		if err != nil {
			t.Fatal(err)
		}
		settings.Workload.Script = plan.Steps
		if scripted := run(t, plan.Trace, settings); scripted.Digest != generated.Digest || !slices.Equal(scripted.Metrics, generated.Metrics) {
			t.Errorf("%s: the script gives %v, and generation %v", scheme, scripted.Metrics, generated.Metrics)
		}
	}
}

func TestDownloadKeysThatCannotWork(t *testing.T) {
	registry, err := builtin.Registry()
	if err != nil {
		t.Fatal(err)
	}
	for keys, want := range map[string]string{
		"trace: t\nworkload: {packets: 0}":       "workload.packets: must be at least 1",
		"trace: t\nworkload: {packet_size: 0}":   "workload.packet_size: must be at least 1B",
		"trace: {file: t, redraw: 2}":            "trace.redraw: needs scale",
		"trace: {file: t, redraw: {scale: 10s}}": "trace.redraw: needs shape",
	} {
		_, err := scenarios.Parse("test.yaml", []byte(keys+"\nschemes: [dac]"), scenarios.Options{Registry: registry})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", keys, err, want)
		}
	}
}

type dealt struct{}

// dealer's access point sends the first of its two packets in one contact, and the second in the next.
type dealer struct {
	schemes.Base
	node    schemes.Node
	natives []schemes.Data
	keep    func(schemes.Node, schemes.Data)
}

func (d *dealer) Handle(e schemes.Event) {
	if hosted, ok := e.(schemes.Hosted); ok {
		d.natives = hosted.Packets
	}
}

func (d *dealer) ContactStart(peer schemes.NodeID) {
	if len(d.natives) > 0 {
		d.node.Transfer(peer, schemes.Transfer{Header: &dealt{}, Data: d.natives[0]})
		d.natives = d.natives[1:]
	}
}

func (d *dealer) Receive(_ schemes.NodeID, _ schemes.Message, packet *schemes.Data) {
	d.keep(d.node, *packet)
}

func TestTheJudgeKnowsWhatANodeReallyHas(t *testing.T) {
	scaled := func(d schemes.Data) schemes.Data {
		return schemes.NewPacket(d.Item, d.Size, coding.Recode(rand.New(rand.NewPCG(1, 2)), d.Body))
	}
	forged := func(at int) func(schemes.Node, schemes.Data) {
		return func(n schemes.Node, d schemes.Data) {
			body := slices.Clone(d.Body)
			body[at] ^= 7
			n.Store().Cache(schemes.NewPacket(d.Item, d.Size, body))
		}
	}
	for name, c := range map[string]struct {
		keep func(schemes.Node, schemes.Data)
		want string
	}{
		"kept":                   {func(n schemes.Node, d schemes.Data) { n.Store().Cache(d) }, "1 answered"},
		"recoded":                {func(n schemes.Node, d schemes.Data) { n.Store().Cache(scaled(d)) }, "1 answered"},
		"never held together":    {func(schemes.Node, schemes.Data) {}, "0 answered"},
		"a made-up coefficient":  {forged(1), "custody"},
		"a made-up payload":      {forged(2), "custody"},
		"recoded after its loss": {func(n schemes.Node, d schemes.Data) { n.After(1, func() { n.Store().Cache(scaled(d)) }) }, "custody"},
		"recoded smaller":        {func(n schemes.Node, d schemes.Data) { d.Size = 1; n.Store().Cache(scaled(d)) }, "custody"},
	} {
		trace, settings := load(t, `
trace: {contacts: [ap q 10s 20s, ap q 30s 40s], length: 100s}
warmup: 0s
workload:
  packets: 2
  packet_size: 1kB
  script: [{at: 0s, do: publish, node: ap, item: x}, {at: 1s, do: download, node: q, item: x, lifetime: 90s}]
schemes: [dealer]`, schemes.Define(schemes.Spec[struct{}]{
			Name: "dealer", Workload: schemes.Download, Messages: []schemes.Message{&dealt{}},
			New: func(n schemes.Node, _ struct{}) schemes.Scheme { return &dealer{node: n, keep: c.keep} },
		}))
		var got string
		if r := attempt(t, trace, settings); r.Failed() {
			got = r.Violations[0].Check
		} else {
			got = fmt.Sprint(metric(t, r, "answered"), " answered")
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}
