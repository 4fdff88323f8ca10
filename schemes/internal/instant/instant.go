// Package instant lets a scheme act once on all that one instant has brought.
package instant

import "github.com/dtnemu/dtnemu/schemes"

// Call is a function that runs after the other events of an instant, once however often it was asked for.
type Call struct {
	node    schemes.Node
	run     func()
	pending bool
}

// NewCall returns a call of f that is not scheduled yet.
func NewCall(node schemes.Node, f func()) *Call {
	c := &Call{node: node}
	c.run = func() {
		c.pending = false
		f()
	}
	return c
}

// Schedule asks for the call. From within the function, it asks for another in the same instant.
func (c *Call) Schedule() {
	if !c.pending {
		c.pending = true
		c.node.After(0, c.run)
	}
}
