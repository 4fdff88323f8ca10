package scenarios

import (
	"strings"
	"time"

	"github.com/dtnemu/dtnemu/scenarios/internal/document"
	"github.com/dtnemu/dtnemu/scenarios/internal/keys"
	"github.com/dtnemu/dtnemu/schemes/units"
)

// Link is the radio that nodes have.
type Link struct {
	Rate         units.Rate    `key:"rate" above:"0b/s" doc:"speed in each direction of a contact, or unlimited"`
	Latency      time.Duration `key:"latency" above:"0s" doc:"time from the sending of a byte to its arrival"`
	Sharing      Sharing       `key:"sharing" oneof:"none sender half-duplex" doc:"which of a node's links share its rate"`
	Setup        time.Duration `key:"setup" min:"0s" doc:"time at the start of each contact in which nothing can be sent"`
	ContactRates bool          `key:"contact_rates" doc:"whether a contact runs at its own rate, if the trace has one; by default unless rate is set"`
}

// Sharing says which of a node's links share its rate. The zero value is [NoSharing].
type Sharing string

// The ways of sharing.
const (
	// NoSharing gives each direction of each link the whole rate.
	NoSharing Sharing = "none"
	// SenderSharing has all that a node sends share its rate.
	SenderSharing Sharing = "sender"
	// HalfDuplex has all that a node sends and receives share its rate.
	HalfDuplex Sharing = "half-duplex"
)

// Group is nodes that differ from the rest. What it leaves out is as for the rest.
type Group struct {
	Nodes   string     `key:"nodes" as:"list" doc:"names and ranges"`
	Buffer  *SizeRange `key:"buffer" doc:"the cache of each of these nodes"`
	Battery *SizeRange `key:"battery" doc:"the battery of each of these nodes"`
	Rate    units.Rate `key:"rate" above:"0b/s" doc:"the speed of their radios; a link runs at its slower end's"`
}

// checkNetwork checks the groups, and fills in the default that depends on what was written.
func (s *Settings) checkNetwork(root *document.Node) error {
	if link := root.Get("link"); link != nil && link.Get("contact_rates") == nil {
		s.Link.ContactRates = link.Get("rate") == nil
	}
	for i, entry := range keys.Items(root.Get("groups")) {
		g, key := s.Groups[i], document.Index("groups", i)
		switch {
		case strings.TrimSpace(g.Nodes) == "":
			return entry.Errorf(key, `a group needs the key "nodes", such as 1-41,p7`)
		case entry.Get("rate") != nil && g.Rate == 0:
			return entry.Get("rate").Errorf(key+".rate", "must be above 0b/s")
		}
		if err := g.Buffer.check(entry.Get("buffer"), key+".buffer"); err != nil {
			return err
		}
		if err := g.Battery.check(entry.Get("battery"), key+".battery"); err != nil {
			return err
		}
	}
	return nil
}

func (g Group) encode() *document.Node {
	n := keys.Changes(g, Group{})
	if g.Buffer != nil {
		n = n.With("buffer", g.Buffer.encode())
	}
	if g.Battery != nil {
		n = n.With("battery", g.Battery.encode())
	}
	return n
}
