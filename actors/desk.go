package actors

import "reflect"

// desk is the memory that a node needs only within a step.
type desk struct {
	codec   *Codec
	scratch []reflect.Value
}

// manyNodes is the size of a network from which a node only borrows a desk for a step. Its own would be a third
// of its memory, and never in the processor's cache. Below it, the race detector is to see nothing shared.
const manyNodes = 256

func (n *node) borrowDesk() *desk {
	if n.desk == nil {
		n.desk, _ = n.config.Protocol.spare.Get().(*desk)
	}
	if n.desk == nil {
		n.desk = &desk{codec: NewCodec(n.config.Protocol)}
	}
	return n.desk
}

func (n *node) returnDesk() {
	if n.desk != nil && n.config.Setup.Nodes >= manyNodes {
		n.config.Protocol.spare.Put(n.desk)
		n.desk = nil
	}
}

func (n *node) codec() *Codec { return n.borrowDesk().codec }

// Scratch implements [schemes.Host].
func (n *node) Scratch(t reflect.Type) any {
	d := n.borrowDesk()
	for _, pointer := range d.scratch {
		if pointer.Type().Elem() == t {
			return pointer.Interface()
		}
	}
	pointer := reflect.New(t)
	d.scratch = append(d.scratch, pointer)
	return pointer.Interface()
}
