package witness

import "github.com/dtnemu/dtnemu/schemes"

// ToPeer names what a node owes a peer for as long as their contact lasts.
func ToPeer(node, peer schemes.NodeID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer}
}

// ToPeerAbout is [ToPeer] for one of several things, such as a ticket or an item.
func ToPeerAbout[ID ~uint32 | ~uint64](node, peer schemes.NodeID, about ID) schemes.Obligation {
	return schemes.Obligation{Node: node, Peer: peer, About: uint64(about)}
}

// Own names what a node owes whomever it meets.
func Own(node schemes.NodeID) schemes.Obligation { return ToPeer(node, schemes.Nobody) }

// OwnAbout is [Own] for one of several things.
func OwnAbout[ID ~uint32 | ~uint64](node schemes.NodeID, about ID) schemes.Obligation {
	return ToPeerAbout(node, schemes.Nobody, about)
}
