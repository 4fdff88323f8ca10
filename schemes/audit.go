package schemes

import "time"

// Rules are the protocol checks of a scheme, or of a part that schemes share. They cost too
// much for a large run, so they are made only where [Setup.Audited] is set.
type Rules struct {
	// Name tells these rules from others. A run has one witness for each name.
	Name string
	// Watch lists the message types that the witness sees.
	Watch []Message
	// New makes the witness.
	New func(Audit) Witness
}

// Audited reports whether the run makes the protocol checks. A node may tell
// more then, but must act the same. Ask it to spare the making of evidence.
func Audited(n Node) bool {
	setup := n.Setup()
	return setup != nil && setup.Audited
}

// Follow has the run check the rules from now on. A scheme or a part calls it when it is made.
func Follow(n Node, r Rules) {
	if Audited(n) {
		n.Report(Evidence{r})
	}
}

// Tell passes a fact to every witness, and to nobody else. It must share no memory that changes later.
func Tell[F any](n Node, fact F) {
	if Audited(n) {
		n.Report(Evidence{fact})
	}
}

// Always has an audited run test a rule about the node's own state whenever the node has done all that it does at an
// instant. The function says what is wrong, in words that follow the node's name, or returns "". It may [Tell], and must
// change nothing that the scheme acts on. A scheme or a part calls Always when it is made.
func Always(n Node, check string, wrong func() string) {
	if Audited(n) && n.Setup().Host != nil {
		Tell(n, Complaint{Check: check})
		n.Setup().Host.AtRest(func() {
			if text := wrong(); text != "" {
				Tell(n, Complaint{check, text})
			}
		})
	}
}

// Complaint is how [Always] names its check to the observer, and with a Text breaks it.
type Complaint struct{ Check, Text string }

// Evidence is how [Follow], [Tell], [Always] and [Sometimes] reach the observer.
type Evidence struct{ Fact Fact }

// Rarity names a state that few runs reach, such as "ncl/takeover-during-exchange".
// The stress test says which were never reached, and spends more seeds near those that were.
type Rarity string

// Sometimes notes that the node has reached a rare state, which [Spec.Rarities] should list.
func Sometimes(n Node, r Rarity) { Tell(n, r) }

// Witness checks some [Rules], outside every node. Embed [BaseWitness].
// Its Fact is given what nodes report and what they [Tell]. Its Sample and Metrics are not called.
type Witness interface {
	Monitor
	// Connected and Disconnected are called for each end of a link, just before that node learns of it. A crash has only Crashed.
	Connected(node, peer NodeID)
	Disconnected(node, peer NodeID)
	// Issued is called just before a node handles an event of its user.
	Issued(node NodeID, e Event)
	// Queued and Cancelled are called when a node starts and stops a transfer. It has no Header here.
	Queued(from, to NodeID, t Transfer)
	Cancelled(from, to NodeID, t Ticket)
	// Rested is called when a node has done all that it does at an instant.
	Rested(node NodeID)
}

// BaseWitness does nothing. Embed it to leave out the methods that a witness does not need.
type BaseWitness struct{ BaseMonitor }

// Connected implements [Witness].
func (BaseWitness) Connected(NodeID, NodeID) {}

// Disconnected implements [Witness].
func (BaseWitness) Disconnected(NodeID, NodeID) {}

// Issued implements [Witness].
func (BaseWitness) Issued(NodeID, Event) {}

// Queued implements [Witness].
func (BaseWitness) Queued(NodeID, NodeID, Transfer) {}

// Cancelled implements [Witness].
func (BaseWitness) Cancelled(NodeID, NodeID, Ticket) {}

// Rested implements [Witness].
func (BaseWitness) Rested(NodeID) {}

// Audit is a witness's view of the whole network. It is the engine's to implement.
type Audit interface {
	World
	// Duty returns the check of that name, which is broken by an obligation that is not met in time.
	// What is owed is told in words that follow "did not", such as "answer the question".
	Duty(name, owed string) Duty
	// Rarity returns the function to call when the run has reached a rare state.
	Rarity(Rarity) (reached func())
	// InContact reports whether a node has a link to the peer, as far as the node has been told.
	InContact(node, peer NodeID) bool
	// Live reports whether a node's clock has never yet shown the time, even when a fault had set it ahead.
	Live(node NodeID, until Time) bool
	// Steady reports whether no fault has ever moved the node's clock.
	Steady(node NodeID) bool
	// Selfish reports whether a fault has made the node selfish.
	Selfish(node NodeID) bool
	// Received returns the bytes that a node has kept of interrupted transfers of some data.
	Received(node NodeID, k Key) Size
	// Room returns what is free of a node's cache.
	Room(node NodeID) Size
	// Airtime is the time that a node allows for so many bytes, by the rate of its own radio.
	Airtime(node NodeID, bytes Size) time.Duration
	// KeyName returns the name of some data, for people.
	KeyName(Key) string

	sealed()
}

// Sealed lets the engine implement [Audit] and [Host], which can then gain methods.
type Sealed struct{}

func (Sealed) sealed() {} //nolint:unused // the engine gets it by embedding

// Obligation names something that a node owes. It lapses when the node crashes or loses its contact with the peer.
type Obligation struct {
	// Peer is [Nobody] for what does not depend on a contact.
	Node, Peer NodeID
	// About tells apart the obligations of one duty, node and peer: a ticket, a request, an item.
	About uint64
}

// Duty is a rule that something happens in time.
type Duty interface {
	// Owe starts an obligation, or starts its time afresh. With a time of 0 it must be met within
	// the node's present instant. A jump of the node's clock puts off one that has longer.
	Owe(o Obligation, within time.Duration)
	// Met ends an obligation, if it is owed.
	Met(o Obligation)
}

// Wish is a request of the calm phase that was not answered.
type Wish struct {
	Node NodeID
	// ID is 0 in a workload whose requests have none.
	ID                RequestID
	Item              ItemID
	Created, Deadline Time
}

// Excuser is a [Monitor] or [Witness] of a scheme whose design leaves some requests unanswered even in a calm phase.
type Excuser interface {
	// Excuse gives the reason why the design need not answer the request, in a few words, or "".
	// The stress test prints how many seeds each reason has spared.
	Excuse(Wish) string
}
