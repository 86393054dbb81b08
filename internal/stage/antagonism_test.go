package stage

import "testing"

func TestAntagonismDividesTheActivatingByTheBoundLigands(t *testing.T) {
	boundThenActivating := []float64{2, 0, 8, 6, 0, 1}
	wantResponse(t, antagonism{0.5}, boundThenActivating, 6.0/2, 0, 1.0/5)
	wantResponse(t, antagonism{0}, boundThenActivating, 6, 0, 1)
	wantResponse(t, antagonism{1e305}, boundThenActivating, 3e-305, 0, 1.25e-306)
}
