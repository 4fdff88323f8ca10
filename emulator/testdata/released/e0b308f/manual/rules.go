package main

import (
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/access"
)

var rules = schemes.Rules{Name: "ask-around", Watch: []schemes.Message{&question{}}, New: func(a schemes.Audit) schemes.Witness {
	return &witness{audit: a, answers: a.Duty("ask-around/answers", "take up a question"), hit: a.Rarity("ask-around/peer-has-it")}
}}

type witness struct {
	schemes.BaseWitness
	audit   schemes.Audit
	answers schemes.Duty
	hit     func()
}

func (w *witness) Delivered(_, to schemes.NodeID, m schemes.Message, _ *schemes.Data) {
	q := m.(*question).Query
	w.answers.Owe(schemes.Obligation{Node: to, Peer: schemes.Nobody, About: uint64(q.ID)}, 0)
	if w.audit.Holds(to, q.Item.Key())&schemes.Cache != 0 {
		w.hit()
	}
}

func (w *witness) Fact(node schemes.NodeID, f schemes.Fact) {
	if f, ok := f.(access.Considered); ok {
		w.answers.Met(schemes.Obligation{Node: node, Peer: schemes.Nobody, About: uint64(f.Query.ID)})
	}
}
