// Package model has what package fetch and its checks both name.
package model

import "github.com/dtnemu/dtnemu/schemes"

// TicketBit keeps the tickets of pulls apart from a courier's on the same node.
const TicketBit schemes.Ticket = 1 << 31

// Class is package fetch's Class on the wire.
type Class uint8

// The classes, which package fetch explains.
const (
	Unwanted Class = iota
	Asked
	Errand
	Ahead
)

// Pull asks for data from some byte on.
type Pull struct {
	Ticket schemes.Ticket
	Key    schemes.Key
	Offset schemes.Size
	Class  Class
	// Tag is that of the entry. The giver refuses if it has set another since, other than 0.
	Tag uint32
}

// Delivery heads the data.
type Delivery struct{ Ticket schemes.Ticket }

// Unavailable refuses a pull.
type Unavailable struct{ Ticket schemes.Ticket }

// Stop calls a pull off.
type Stop struct{ Ticket schemes.Ticket }

// Messages lists the message types.
func Messages() []schemes.Message {
	return []schemes.Message{&Pull{}, &Delivery{}, &Unavailable{}, &Stop{}}
}
