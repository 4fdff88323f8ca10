package stats

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestStudentAgreesWithGonum(t *testing.T) {
	for _, freedom := range []int{1, 2, 3, 4, 9, 30, 199, 10_000} {
		ours, theirs := newStudent(freedom), distuv.StudentsT{Sigma: 1, Nu: float64(freedom)}
		if got, want := ours.critical(0.05), theirs.Quantile(0.975); !(math.Abs(got/want-1) < 1e-10) {
			t.Errorf("with %d degrees of freedom, the critical value is %v, want %v", freedom, got, want)
		}
		for _, x := range []float64{0, 0.01, 0.5, 1, 1.7, 2, 5, 30} {
			if got, want := ours.beyond(x), 2*theirs.CDF(-x); !(math.Abs(got/want-1) < 1e-9) {
				t.Errorf("with %d degrees of freedom, %v lies beyond %v, want %v", freedom, got, x, want)
			}
		}
	}
}
