// Package reminders asks peers again for the message with which each opens a contact, since that can be lost.
package reminders

import (
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// Sender sends Reminder after each Patience to the peers in contact that have not been Heard.
type Sender struct {
	Node     schemes.Node
	Patience time.Duration
	Reminder schemes.Message
	Heard    func(peer schemes.NodeID) bool

	// overdue runs while some peer has not been heard.
	overdue schemes.Timer
}

// Update is given the number of peers that have been heard, whenever that or the peers have changed.
func (s *Sender) Update(heard int) {
	switch missing := heard < len(s.Node.Peers()); {
	case missing && s.overdue == nil:
		s.overdue = s.Node.After(s.Patience, s.remind)
	case !missing && s.overdue != nil:
		s.overdue.Stop()
		s.overdue = nil
	}
}

func (s *Sender) remind() {
	for _, peer := range s.Node.Peers() {
		if !s.Heard(peer) {
			s.Node.Send(peer, s.Reminder)
		}
	}
	s.overdue = s.Node.After(s.Patience, s.remind)
}
