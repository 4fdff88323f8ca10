package emulator_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/dtnemu/dtnemu/scenarios"
	"github.com/dtnemu/dtnemu/schemes"
	"github.com/dtnemu/dtnemu/schemes/route"
)

func TestSchemesTakeTheirReleasedParameterTypes(t *testing.T) {
	for name, params := range map[string]schemes.Params{"epidemic": struct{}{}, "prophet": route.DefaultProphet(30 * time.Second)} {
		trace, settings := load(t, "trace: {generate: {model: conference, nodes: 6, duration: 1d}}\nschemes: ["+name+"]")
		want := run(t, trace, settings).Digest
		settings.Scheme.Params = params
		if got := run(t, trace, settings).Digest; got != want {
			t.Errorf("%s has the digest %v, and %v with its defaults", name, got, want)
		}
	}
}

func TestProphetsParametersHaveTheirReleasedType(t *testing.T) {
	_, settings := load(t, "trace: {contacts: [a b 0s 1d]}\nschemes: [{name: prophet, drop: oldest, gamma: 0.5}]")
	if p, ok := settings.Scheme.Definition.Defaults.(route.ProphetParams); !ok || p.Aging != 0.98 {
		t.Errorf("the defaults are %#v", settings.Scheme.Definition.Defaults)
	}
	if p, ok := settings.Scheme.Params.(route.ProphetParams); !ok || p.Aging != 0.5 || !strings.Contains(string(settings.YAML()), "drop: oldest") {
		t.Errorf("the parameters are %#v in\n%s", settings.Scheme.Params, settings.YAML())
	}
}

// The two declare the key apart, since prophet's parameters are a type of package route.
func TestOnlyProphetHasTheKeyDropAsEpidemicDoes(t *testing.T) {
	defaults := func(name string) schemes.Params {
		_, settings := load(t, "trace: {contacts: [a b 0s 1d]}\nschemes: ["+name+"]")
		return settings.Scheme.Params
	}
	drop, prophet := scenarios.Keys(defaults("epidemic"))[0], defaults("prophet").(route.ProphetParams)
	if !slices.Contains(scenarios.Keys(prophet), drop) {
		t.Errorf("prophet has the keys %v, but not %v", scenarios.Keys(prophet), drop)
	}
	for _, params := range []schemes.Params{route.DefaultProphet(time.Minute), struct{ route.ProphetParams }{prophet}, defaults("automata")} {
		if slices.ContainsFunc(scenarios.Keys(params), func(k scenarios.Key) bool { return k.Name == drop.Name }) {
			t.Errorf("%T has gained the key %s", params, drop.Name)
		}
	}
	if k := scenarios.Keys(struct {
		List []route.ProphetParams `key:"list"`
	}{[]route.ProphetParams{prophet}}); !strings.Contains(k[0].Default, "gamma: 0.98") {
		t.Errorf("a list of them is %v", k)
	}
}
