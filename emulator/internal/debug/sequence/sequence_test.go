package sequence

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/dtnemu/dtnemu/emulator/internal/run/observe"
)

// texts parses a diagram, and returns what it says.
func texts(t *testing.T, d Diagram) []string {
	t.Helper()
	var svg struct {
		Texts    []string `xml:"text"`
		Tooltips []string `xml:"g>title"`
	}
	if err := xml.Unmarshal(d.SVG(), &svg); err != nil {
		t.Fatal(err)
	}
	return append(svg.Texts, svg.Tooltips...)
}

func TestAnyTextSurvives(t *testing.T) {
	long := strings.Repeat("é", 300)
	got := texts(t, Diagram{Title: []string{"100% <sure>"}, Rows: []Row{
		{At: 1_500_000_000, Kind: observe.Delivered, Node: "a&b", Peer: "<c>", Label: "ping", Text: long},
		{Kind: observe.Violated, Text: "nul\x00byte"},
	}})
	for _, want := range []string{"100% <sure>", "a&b", "<c>", "ping", "1.500s", long, "nul byte"} {
		if !slices.Contains(got, want) {
			t.Errorf("%q is not among %q", want, got)
		}
	}
}

func TestALongDiagramKeepsItsStartAndEnd(t *testing.T) {
	var d Diagram
	for i := range 1000 {
		d.Rows = append(d.Rows, Row{Kind: observe.Reported, Node: "a", Text: fmt.Sprint("row ", i)})
	}
	got := texts(t, d)
	for text, want := range map[string]bool{
		"row 0": true, "row 99": true, "row 100": false, "row 699": false, "row 700": true, "row 999": true,
		"... 600 events are left out here; the log has them ...": true,
	} {
		if slices.Contains(got, text) != want {
			t.Errorf("%q shown: want %v", text, want)
		}
	}
}
