package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
	"rsc.io/pdf"

	"github.com/dtnemu/dtnemu/schemes/proptest"
)

func TestTicksAreRoundAndCoverTheIntervals(t *testing.T) {
	for _, c := range []struct {
		axis   Axis
		values []Value
		want   string
	}{
		{Axis{}, []Value{{0.25, 0.04}}, "0 0.05 0.1 0.15 0.2 0.25 0.3"},
		{Axis{}, []Value{{1, 3}}, "0 1 2 3 4"},
		{Axis{}, []Value{{-12, 0}, {30, 0}}, "-20 -10 0 10 20 30"},
		{Axis{Max: 100}, []Value{{95, 30}}, "0 20 40 60 80 100"},
		{Axis{Tight: true}, []Value{{47, 0}}, "0 10 20 30 40"},
		{Axis{Tight: true}, []Value{{24.5, 0}, {48, 0}}, "25 30 35 40 45"},
		{Axis{Log: true}, []Value{{0, 0}, {30, 40}, {2000, 0}}, "10 100 1000 10k"},
		{Axis{}, []Value{{math.NaN(), 0}}, "0 0.2 0.4 0.6 0.8 1"},
	} {
		var labels []string
		for _, tick := range c.axis.fit(c.values).Ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestBarsAreToScale(t *testing.T) {
	d := Rows{Rows: []Row{{Value: Value{Mean: 30}}, {Value: Value{Mean: 10}}}}.Draw("")
	var lengths []float64
	for _, p := range d.paths {
		if p.fill != 0 {
			lengths = append(lengths, p.points[1].x-p.points[0].x)
		}
	}
	if len(lengths) != 2 || math.Abs(lengths[0]/lengths[1]-3) > 1e-9 {
		t.Errorf("the bars for 30 and 10 are %v long", lengths)
	}
}

func TestSevenStylesDifferWithoutColour(t *testing.T) {
	for a := range Style(7) {
		for b := range a {
			if slices.Equal(a.pen().dashes, b.pen().dashes) || reflect.DeepEqual(markers[a], markers[b]) {
				t.Errorf("styles %d and %d are alike", a, b)
			}
		}
	}
}

func TestTenStylesDifferInColour(t *testing.T) {
	for a := range Style(10) {
		for b := range a {
			if a.pen().colour == b.pen().colour {
				t.Errorf("styles %d and %d have one colour", a, b)
			}
		}
	}
}

func TestNeutralIsABlackCircle(t *testing.T) {
	if neutral.pen().colour != black || int(neutral)%len(markers) != 0 {
		t.Errorf("style %d is not", neutral)
	}
}

func TestAnyChartStaysOnItsPageAndIsWellFormed(t *testing.T) {
	number := rapid.OneOf(rapid.Float64Range(-1e15, 1e15), rapid.SampledFrom([]float64{0, 1, math.NaN()}))
	name := rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{"</text><script>", "a\x00&b\xff", strings.Repeat("W", 200)}))
	value := rapid.Custom(func(t *rapid.T) Value {
		return Value{number.Draw(t, "mean"), rapid.Float64Range(0, 1e6).Draw(t, "margin")}
	})
	proptest.Check(t, func(t *rapid.T) {
		axis := func() Axis { return Axis{Title: name.Draw(t, "title"), Log: rapid.Bool().Draw(t, "log")} }
		lines, rows := Lines{X: axis(), Y: axis(), Dense: rapid.Bool().Draw(t, "dense")}, Rows{X: axis()}
		scatter, stack := Scatter{X: axis(), Y: axis()}, Stack{Parts: []Part{{name.Draw(t, "part"), Gain}, {"rest", Loss}}}
		lanes := Lanes{X: Axis{Tight: true}, Until: 200}
		for style := range Style(rapid.IntRange(0, 9).Draw(t, "series")) {
			s := Series{Name: name.Draw(t, "name"), Style: style}
			for i, v := range rapid.SliceOfN(value, 0, 4).Draw(t, "values") {
				s.Points = append(s.Points, Point{float64(i), v})
			}
			lines.Series = append(lines.Series, s)
			rows.Rows = append(rows.Rows, Row{Name: s.Name, Style: style, Value: value.Draw(t, "bar")})
			share := rapid.Float64Range(0, 100).Draw(t, "share")
			scatter.Dots = append(scatter.Dots, Dot{s.Name, style, Value{share + 1, 1}, Value{101 - share, 1}, style%2 == 0})
			stack.Rows = append(stack.Rows, StackRow{Name: s.Name, Shares: []float64{share, 100 - share}})
			lanes.Lanes = append(lanes.Lanes, Lane{Name: s.Name, Style: style, Spans: []Span{{s.Name, share, 2 * share, Event{"a", Triangle}, Event{"b", Cross}}}})
		}
		for _, d := range []*Drawing{lines.Draw(name.Draw(t, "title")), rows.Draw(""), scatter.Draw(""), stack.Draw(""), lanes.Draw("")} {
			d = d.At(rapid.SampledFrom([]Width{narrowest, Default, Page}).Draw(t, "width"))
			for _, p := range d.paths {
				for _, at := range p.points {
					if inside := at.x >= 0 && at.x <= d.width && at.y >= 0 && at.y <= d.height; !inside {
						t.Fatalf("%v is off the page", at)
					}
				}
			}
			for decoder := xml.NewDecoder(bytes.NewReader(d.SVG())); ; {
				token, err := decoder.Token()
				if errors.Is(err, io.EOF) {
					break
				}
				if start, ok := token.(xml.StartElement); err != nil || ok && start.Name.Local == "script" {
					t.Fatalf("token %v, error %v", token, err)
				}
			}
		}
	})
}

func TestPDFReadsBackWithItsTextAndFont(t *testing.T) {
	d := Rows{X: Axis{Title: "Delay (min)"}, Rows: []Row{{Name: `é(λ\)日`, Value: Value{Mean: 3}}}}.Draw("")
	font, err := NewFont(d)
	if err != nil {
		t.Fatal(err)
	}
	file := d.PDF(font)
	document, err := pdf.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		t.Fatal(err)
	}
	page := document.Page(1)
	program := page.Font("F").V.Key("DescendantFonts").Index(0).Key("FontDescriptor").Key("FontFile2")
	if embedded, err := io.ReadAll(program.Reader()); err != nil || !bytes.HasPrefix(embedded, []byte{0, 1, 0, 0}) {
		t.Errorf("no TrueType font is embedded: %v", err)
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("no pdftotext to read the text back")
	}
	reader := exec.Command("pdftotext", "-", "-")
	reader.Stdin = bytes.NewReader(file)
	text, err := reader.CombinedOutput()
	if err != nil || !bytes.Contains(text, []byte(`é(λ\)?`)) || !bytes.Contains(text, []byte("Delay (min)")) || bytes.Contains(text, []byte("Error")) {
		t.Errorf("the page reads %q: %v", text, err)
	}
}
