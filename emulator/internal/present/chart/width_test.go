package chart

import (
	"bytes"
	"fmt"
	"math"
	"testing"
)

func TestWidths(t *testing.T) {
	for text, want := range map[string]float64{"column": 244.8, "page": 504, "default": 360, "4in": 288, "12.7cm": 360, "127 mm": 360, "216pt": 216} {
		w, err := ParseWidth(text)
		if err != nil || math.Abs(float64(w)-want) > 1e-9 {
			t.Fatalf("%s: %v, %v", text, w, err)
		}
		d := Rows{Rows: []Row{{Name: "a", Value: Value{Mean: 1}}}}.Draw("").At(w)
		font, err := NewFont(d)
		if err != nil {
			t.Fatal(err)
		}
		if !bytes.Contains(d.SVG(), fmt.Appendf(nil, `width="%gpt"`, want)) || !bytes.Contains(d.PDF(font), fmt.Appendf(nil, "MediaBox[0 0 %g ", want)) {
			t.Errorf("%s: the files are not %v points wide", text, want)
		}
		if size := d.onPaper(fontSize); size < 8 || size > 10 {
			t.Errorf("%s: the text has %v points", text, size)
		}
	}
	for _, text := range []string{"", "5", "2in", "1e9cm", "NaNin", "wide"} {
		if w, err := ParseWidth(text); err == nil {
			t.Errorf("%q gives %v", text, w)
		}
	}
}
