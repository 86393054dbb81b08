package stage

import "testing"

func TestSubtractiveKeepsWhatIsAboveTheInhibition(t *testing.T) {
	s := made(t, subtractivePart, 4, 1, map[string]float64{"inhibition": 1})
	wantResponse(t, s, []float64{0, 1, 2, 5}, 0, 0, 0, 1.5)
	wantResponse(t, s, []float64{0, 0, 0, 0}, 0, 0, 0, 0)
	wantResponse(t, s, []float64{0.7, 0.7, 0.7}, 0, 0, 0) // whose mean rounds down
}
