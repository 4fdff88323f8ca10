// Package sequence shows what happened in a run, as a log and as a message sequence diagram.
package sequence

import (
	"fmt"
	"time"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
	"github.com/dtnemu/dtnemu/schemes"
)

// Row is an entry of a run, put into words so that it outlasts the run.
type Row struct {
	At   schemes.Time
	Kind observe.EntryKind
	// Node is empty for what concerns the whole network, and Peer for what concerns one node.
	Node, Peer string
	// Label is the message's type, and Bulk whether data came with it.
	Label string
	Bulk  bool
	Text  string
}

// RowOf returns the row of an entry.
func RowOf(e observe.Entry) Row {
	r := Row{At: e.At, Kind: e.Kind, Node: e.Names.Name(e.Node), Text: e.String()}
	switch e.Kind {
	case observe.Sent, observe.Delivered, observe.Lost, observe.Damaged, observe.Connected, observe.Disconnected:
		r.Peer, r.Label, r.Bulk = e.Names.Name(e.Peer), e.Name, e.Data != nil
	}
	return r
}

// time rounds to milliseconds, which is the default latency.
func (r Row) time() string { return fmt.Sprintf("%.3fs", time.Duration(r.At).Seconds()) }

// Log writes the rows one to a line.
func Log(rows []Row) []byte {
	var log []byte
	for _, r := range rows {
		log = fmt.Appendf(log, "%*s  %s\n", len(rows[len(rows)-1].time()), r.time(), r.Text)
	}
	return log
}
