package traces

import (
	"math"
	"slices"
	"testing"
	"time"
)

func TestRedrawGivesParetoDurations(t *testing.T) {
	const count = 20_000
	var contacts []Contact
	for i := range time.Duration(count) {
		contacts = append(contacts, Contact{A: 0, B: 1, Start: i * time.Hour, End: i*time.Hour + time.Minute})
	}
	trace, err := New([]string{"a", "b"}, contacts, count*time.Hour)
	if err != nil {
		t.Fatal(err)
	}
	trace.Origin = time.Hour
	redrawn, err := trace.Redraw(2, time.Second, 1)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.Equal(trace.Contacts, contacts) || redrawn.Origin != trace.Origin || redrawn.Length != trace.Length {
		t.Fatal("the original has changed, or its origin or length is lost")
	}
	for scales, want := range map[time.Duration]float64{1: 1, 2: 1.0 / 4, 5: 1.0 / 25} {
		longer := 0.0
		for i, c := range redrawn.Contacts {
			if c.Start != contacts[i].Start {
				t.Fatalf("contact %d starts at %v", i, c.Start)
			}
			if c.End-c.Start >= scales*time.Second {
				longer++
			}
		}
		if math.Abs(longer/count-want) > 0.01 {
			t.Errorf("%.3f of the contacts last %d s, want %.3f", longer/count, scales, want)
		}
	}

	joined, err := trace.Redraw(0.001, time.Hour, 1)
	if want := []Contact{{A: 0, B: 1, End: trace.Length}}; err != nil || !slices.Equal(joined.Contacts, want) {
		t.Errorf("contacts without end gave %v, %v; want one for the whole trace", joined, err)
	}
}
