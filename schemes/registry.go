package schemes

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Spec describes a scheme whose parameters are the struct P.
//
// Each field of P is a scenario key. Its tags are `key` (the name), `doc` (one
// line) and, where they apply, `min`, `above` and `max` (in the field's own
// units) and `oneof` (words separated by spaces). Embedded structs add their keys.
type Spec[P any] struct {
	Name     string
	Summary  string
	Workload Workload
	Defaults P
	// Messages holds a pointer to one value of each message type. On the wire
	// a type is its place in this list; elsewhere it is its name in kebab case,
	// after its package if another type has that name too, as in main.payload.
	Messages []Message
	// New makes one node's instance, just before its Start. It may use the node.
	New func(Node, P) Scheme

	// The rest is optional.

	// Roles lists the roles that nodes report.
	Roles []Role
	// Rarities lists the rare states that nodes note with [Sometimes], so that one never reached shows as such.
	Rarities []Rarity
	// WholeTransfers has nodes keep nothing of an interrupted transfer, in a scheme that never resumes one.
	WholeTransfers bool
	// Administrator makes the instance that runs on the administrator, or returns nil for none.
	Administrator func(Node, P) Scheme
	// Monitor makes the scheme's own metrics and checks.
	Monitor func(World, P) Monitor
	// Watch lists the message types that the monitor sees.
	Watch []Message
	// Check refuses settings that cannot work, before the first run.
	Check func(P, *Setup) error
	// Derive returns the parameters with the defaults filled in that follow from
	// the setup, for resolved.yaml. They must give the same run.
	Derive func(P, *Setup) P
	// Stress varies the parameters for one seed of the stress test, and fits
	// their periods to its short run.
	Stress func(P, *Setup, *rand.Rand) P
}

// Params is a value of some scheme's parameter struct.
type Params any

// Definition is a [Spec] whose parameter type is hidden, so that schemes can be listed together.
// Its functions take only values of the same type as its Defaults.
type Definition = Spec[Params]

// Define turns a spec into a definition.
func Define[P any](s Spec[P]) Definition {
	d := Definition{
		Name: s.Name, Summary: s.Summary, Workload: s.Workload, Defaults: s.Defaults,
		Messages: s.Messages, Roles: s.Roles, Rarities: s.Rarities, Watch: s.Watch, WholeTransfers: s.WholeTransfers,
		New: erase(s.New), Administrator: erase(s.Administrator), Monitor: erase(s.Monitor),
	}
	if s.Check != nil {
		d.Check = func(p Params, setup *Setup) error { return s.Check(p.(P), setup) }
	}
	if s.Derive != nil {
		d.Derive = func(p Params, setup *Setup) Params { return s.Derive(p.(P), setup) }
	}
	if s.Stress != nil {
		d.Stress = func(p Params, setup *Setup, r *rand.Rand) Params { return s.Stress(p.(P), setup, r) }
	}
	return d
}

func erase[A, P, R any](f func(A, P) R) func(A, Params) R {
	if f == nil {
		return nil
	}
	return func(a A, p Params) R { return f(a, p.(P)) }
}

// Registry is a set of schemes with distinct names.
type Registry struct {
	definitions []Definition
}

// NewRegistry returns a registry of the definitions, in their order.
func NewRegistry(definitions ...Definition) (*Registry, error) {
	r := &Registry{}
	for _, d := range definitions {
		if d.Name == "" || d.New == nil || d.Workload == "" {
			return nil, fmt.Errorf("scheme %q: Name, Workload and New are required", d.Name)
		}
		if _, taken := r.Lookup(d.Name); taken {
			return nil, fmt.Errorf("scheme %q is registered twice", d.Name)
		}
		r.definitions = append(r.definitions, d)
	}
	return r, nil
}

// Lookup finds a scheme by name.
func (r *Registry) Lookup(name string) (Definition, bool) {
	for _, d := range r.definitions {
		if d.Name == name {
			return d, true
		}
	}
	return Definition{}, false
}

// All lists the schemes.
func (r *Registry) All() []Definition { return slices.Clone(r.definitions) }
