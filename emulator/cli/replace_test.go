package cli_test

import (
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/schemes"
)

func TestOwnSchemeWithAShippedName(t *testing.T) {
	own := schemes.Define(schemes.Spec[struct{}]{
		Name: "forage", Summary: "older than the shipped one", Workload: schemes.Queries,
		New: func(schemes.Node, struct{}) schemes.Scheme { return schemes.Base{} },
	})
	var stdout, stderr strings.Builder
	status := cli.Run(t.Context(), []string{"list", "schemes", "forage"}, nil, &stdout, &stderr, own)
	if status != 0 || !strings.Contains(stdout.String(), own.Summary) || !strings.HasPrefix(stderr.String(), "notice: forage is this program's own") {
		t.Errorf("status %d\n%s%s", status, &stdout, &stderr)
	}
}
