package builtin

import (
	"slices"
	"testing"

	"github.com/dtnemu/dtnemu/schemes"
)

func TestOwnSchemeTakesAShippedName(t *testing.T) {
	own := func(name string) schemes.Definition {
		return schemes.Define(schemes.Spec[struct{}]{
			Name: name, Summary: "mine", Workload: schemes.Queries,
			New: func(schemes.Node, struct{}) schemes.Scheme { return schemes.Base{} },
		})
	}
	registry, err := Registry(own("prefetch"), own("other"))
	if err != nil {
		t.Fatal(err)
	}
	if d, _ := registry.Lookup("prefetch"); d.Summary != "mine" || len(registry.All()) != len(shipped())+1 {
		t.Errorf("prefetch is %q, among %d schemes", d.Summary, len(registry.All()))
	}
	if got := Replaced(own("prefetch"), own("other")); !slices.Equal(got, []string{"prefetch"}) {
		t.Errorf("replaced: %v", got)
	}
	if _, err := Registry(own("prefetch"), own("prefetch")); err == nil {
		t.Error("two of the caller's own may share a name")
	}
}
