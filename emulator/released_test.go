package emulator_test

import (
	"testing"
	"time"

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
