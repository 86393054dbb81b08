package channels

import (
	"slices"
	"testing"

	"odorcode/pkg/receptor"
)

func TestGroupsAndSpread(t *testing.T) {
	r := receptor.Ensemble{Receptors: 5, Factors: []float64{0.1, 0, 0.2, 0.1, 0.1}}
	groups := Groups(r)
	if want := []Group{{2, 1, 0.2}, {1, 3, 0.1}}; !slices.Equal(groups, want) {
		t.Fatalf("groups are %v, want %v", groups, want)
	}
	if got, want := PerChannel(r, groups, []int{7, 8}, -1), []int{8, -1, 7, 8, 8}; !slices.Equal(got, want) {
		t.Errorf("spread is %v, want %v", got, want)
	}
	if Responsive(groups) != 4 || groups[1].ActiveAtMean(1) || !groups[0].ActiveAtMean(1) {
		t.Error("four channels respond, and only the first group exceeds α = 1")
	}
}
