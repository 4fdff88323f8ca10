package check

import (
	"testing"

	"github.com/dtnemu/dtnemu/schemes/ncl/internal/model"
)

// One node has the best two, and one the first and fourth: (0 + (0+2)/2) / 2.
func TestSuboptimality(t *testing.T) {
	all := model.Roster{{Location: 0, Metric: 0.1}, {Location: 1, Metric: 0.4}, {Location: 2, Metric: 0.3}, {Location: 3, Metric: 0.2}}
	if got := suboptimality(all, []model.Roster{{all[1], all[2]}, {all[1], all[0]}}); got.Value != 0.5 {
		t.Errorf("got %v, want 0.5", got)
	}
}
