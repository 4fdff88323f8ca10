package experiment

import (
	"strings"
	"testing"
)

// PretendBuild makes plans for another build until the test ends.
func PretendBuild(t *testing.T, build string) {
	original := thisBuild
	thisBuild = func() (string, error) { return build, nil }
	t.Cleanup(func() { thisBuild = original })
}

func TestBuildIsToldByGosIDOrElseByAllContent(t *testing.T) {
	id := func(note, tail string) string {
		build, err := identify(strings.NewReader("\x7fELF" + note + strings.Repeat("\x00", 1e5) + tail))
		if err != nil {
			t.Fatal(err)
		}
		return build
	}
	actions := strings.Repeat(strings.Repeat("a", 20)+"/", 3)
	one, two := actions+strings.Repeat("1", 20), actions+strings.Repeat("2", 20)
	if id("Go\x00\x00"+one, "x") != id(`Go build ID: "`+one, "y") {
		t.Error("the rest of a file with an id was read")
	}
	if id("Go\x00\x00"+one, "") == id("Go\x00\x00"+two, "") || id("Go\x00\x00redacted", "x") == id("Go\x00\x00redacted", "y") {
		t.Error("two builds are taken for one")
	}
}
