// Package witnesstest lets a test tell a monitor or a witness a false history.
package witnesstest

import (
	"fmt"
	"slices"
	"time"

	"github.com/dtnemu/dtnemu/schemes"
)

// World stands in for the observer, and notes the checks that fail. It judges no duty.
type World struct {
	schemes.Audit
	Time   schemes.Time
	Config schemes.Setup
	// Down lists the nodes that are not running.
	Down   []schemes.NodeID
	Failed []string
}

// Now implements [schemes.World].
func (w *World) Now() schemes.Time { return w.Time }

// Setup implements [schemes.World].
func (w *World) Setup() *schemes.Setup { return &w.Config }

// Name implements [schemes.World].
func (w *World) Name(node schemes.NodeID) string { return fmt.Sprint(node) }

// Running implements [schemes.World].
func (w *World) Running(node schemes.NodeID) bool { return !slices.Contains(w.Down, node) }

// Check implements [schemes.World].
func (w *World) Check(name string) schemes.Check { return check{w, name} }

// Mark implements [schemes.World].
func (w *World) Mark(schemes.NodeID, string) {}

// Flood implements [schemes.World]. It reaches every node at once.
func (w *World) Flood(schemes.NodeID) schemes.Flood { return flood{} }

// InContact implements [schemes.Audit].
func (w *World) InContact(_, _ schemes.NodeID) bool { return true }

// Duty implements [schemes.Audit].
func (w *World) Duty(string, string) schemes.Duty { return duty{} }

// Rarity implements [schemes.Audit].
func (w *World) Rarity(schemes.Rarity) func() { return func() {} }

type check struct {
	world *World
	name  string
}

func (check) Holds(ok bool) bool { return ok }

func (c check) Fail(schemes.NodeID, string, ...any) { c.world.Failed = append(c.world.Failed, c.name) }

type flood struct{}

func (flood) Reached(schemes.NodeID) bool { return true }
func (flood) Stop()                       {}

type duty struct{}

func (duty) Owe(schemes.Obligation, time.Duration) {}
func (duty) Met(schemes.Obligation)                {}
