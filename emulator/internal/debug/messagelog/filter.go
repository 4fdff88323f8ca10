package messagelog

import (
	"slices"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/schemes"
)

// Filter chooses the frames to log. A frame must pass each part that is not empty.
type Filter struct {
	// Types has message types, Nodes senders or receivers, and Items those that a frame names or carries.
	Types, Items []string
	Nodes        map[schemes.NodeID]bool
	// Until is 0 for the run's end.
	From, Until schemes.Time
}

func (w *Writer) passes(e observe.Entry) bool {
	f := &w.Filter
	switch {
	case e.At < f.From, f.Until != 0 && e.At >= f.Until,
		len(f.Types) > 0 && !slices.Contains(f.Types, e.Name),
		len(f.Nodes) > 0 && !f.Nodes[e.Node] && !f.Nodes[e.Peer]:
		return false
	case len(f.Items) == 0:
		return true
	}
	return e.Value != nil && slices.ContainsFunc(w.mentions.Read(e.Value, e.Data), func(m observe.Mention) bool {
		return m.Item != 0 && slices.Contains(f.Items, e.Names.KeyName(m.Item.Key()))
	})
}
