// Package download is the workload of the DAC paper's section IV-A.
package download

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/network"
	"github.com/dtnemu/dtnemu/emulator/internal/run/workload"
	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes/units"
	"github.com/dtnemu/dtnemu/traces"
)

const (
	// maxPackets is the limit of workload.packets, which a script's sizes must keep too.
	maxPackets   = 256
	maxDownloads = 1_000_000
	// packetOverhead allows for the frames around a packet, in judging whether a contact can carry it.
	packetOverhead = 200 * units.Byte
)

type kind scenarios.Download

// New returns the workload with these parameters.
func New(params scenarios.Download) workload.Kind { return kind(params) }

func (kind) Verbs() []workload.Verb {
	return []workload.Verb{{Name: "publish", Makes: true, Early: true}, {Name: "download"}}
}

// packetsOf returns the number of packets of the item that a step publishes.
func (d kind) packetsOf(s scenarios.Step) int {
	if s.Size <= 0 {
		return d.Packets
	}
	return int(min((s.Size+d.PacketSize-1)/d.PacketSize, maxPackets+1))
}

// CheckScript implements [workload.ScriptChecker].
func (d kind) CheckScript(p *workload.Plan) error {
	for i, s := range p.Steps {
		switch {
		case s.Do != "publish":
		case s.Lifetime != 0:
			return fmt.Errorf("workload.script.%d: lifetime: an item to download does not expire", i)
		case d.packetsOf(s) > maxPackets:
			return fmt.Errorf("workload.script.%d: size: %v is more than %d packets of %v", i, s.Size, maxPackets, d.PacketSize)
		}
	}
	_, err := d.usefulContacts(p)
	return err
}

// usefulContacts returns the durations of the trace's contacts that can carry a packet. There must be one.
func (d kind) usefulContacts(p *workload.Plan) ([]time.Duration, error) {
	var useful []time.Duration
	var longest time.Duration
	var most units.Size
	for i, c := range p.Trace.Contacts {
		duration, carries := c.End-c.Start, network.RateLimit(p.Trace, &p.Settings, i).Carries(network.Usable(c, p.Settings.Link))
		longest, most = max(longest, duration), max(most, carries)
		if carries >= d.PacketSize+packetOverhead {
			useful = append(useful, duration)
		}
	}
	switch all := len(p.Trace.Contacts); {
	case len(useful) == 0:
		return nil, fmt.Errorf("workload.packet_size: a packet of %v with its headers fits no contact: the longest lasts %s, and none carries over %v; "+
			"lower packet_size, or raise link.rate or trace.min_duration",
			d.PacketSize, units.FormatDuration(longest), most)
	case 2*len(useful) < all:
		p.Notices = append(p.Notices, fmt.Sprintf("workload.packet_size: only %d of %d contacts are long enough for a packet of %v", len(useful), all, d.PacketSize))
	}
	return useful, nil
}

func (d kind) Generate(p *workload.Plan) ([]scenarios.Step, error) {
	useful, err := d.usefulContacts(p)
	if err != nil {
		return nil, err
	}
	requesters, err := d.requesters(p.Trace)
	if err != nil {
		return nil, err
	}
	source, err := d.accessPoint(p, useful)
	if err != nil {
		return nil, err
	}
	end := min(d.Until.Of(p.Trace.Length), p.Trace.Length-d.Deadline+1)
	switch {
	case end <= p.Warmup:
		return nil, fmt.Errorf("workload: no download fits: the warm-up ends at %s, requests stop at %v (until), "+
			"and each needs its deadline of %s before the trace ends at %s", units.FormatDuration(p.Warmup), d.Until,
			units.FormatDuration(d.Deadline), units.FormatDuration(p.Trace.Length))
	case (end-p.Warmup)/d.Interval > maxDownloads:
		return nil, fmt.Errorf("workload.interval: %s would make over %d downloads", units.FormatDuration(d.Interval), maxDownloads)
	}

	size := units.Size(d.Packets) * d.PacketSize
	var steps []scenarios.Step
	for i := range d.Items {
		steps = append(steps, scenarios.Step{Do: "publish", Node: source, Item: fmt.Sprintf("d%d", i+1), Size: size})
	}
	who, what := p.Settings.Seed.Stream("requesters", ""), p.Settings.Seed.Stream("downloads", "")
	for at := units.Time(p.Warmup); at < units.Time(end); at = at.Add(d.Interval) {
		steps = append(steps, scenarios.Step{
			At: time.Duration(at), Do: "download", Lifetime: d.Deadline,
			Node: requesters[who.IntN(len(requesters))], Item: steps[what.IntN(d.Items)].Item,
		})
	}
	return steps, nil
}

func (d kind) requesters(trace *traces.Trace) ([]string, error) {
	names := slices.Clone(trace.Names)
	if d.Requesters == "largest-community" {
		names = largestCommunity(trace, d.CommunityRate)
		if len(names) == 0 {
			return nil, errors.New("workload.community_rate: no three nodes meet each other that often, so there is no community")
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == d.AccessPoint.Node }), nil
}
