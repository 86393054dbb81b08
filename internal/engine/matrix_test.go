package engine

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
)

func TestSensitivitiesAreTheDrawnMatrix(t *testing.T) {
	slow(t)
	const ligands, receptors, lambda = 40_000, 33, 1.5 // several chunks, outside the heap
	want := make([]float64, ligands*receptors)
	if err := Sensitivities(want, 0, receptors, lambda, Binding{}, 9); err != nil {
		t.Fatal(err)
	}
	for _, threads := range []int{1, 3} {
		m := loaded(t, must(DrawMatrix(ligands, receptors, lambda, Binding{}, 9)), threads, false)
		for i := range want {
			if got := m.scale * float64(m.values[i]); got != want[i] {
				t.Fatalf("%d threads, entry %d: got %g, want %g", threads, i, got, want[i])
			}
		}
		m.Close() // and again at the end of the test
	}
	var level, variance, rows mean
	z := func(i int) float64 { return math.Log(want[i]) + lambda*lambda/2 }
	for i := range len(want) - receptors {
		level.add(z(i))
		variance.add(z(i) * z(i))
		rows.add(z(i) * z(i+receptors))
	}
	level.check(t, "mean of ln S", 0)
	variance.check(t, "variance of ln S", lambda*lambda)
	rows.check(t, "covariance of successive rows", 0)

	few := make([]float64, 2)
	if err := Sensitivities(few, 5, 2, lambda, Binding{}, 9); err != nil || few[1] != want[5*receptors+1] {
		t.Errorf("a smaller array has other receptors: got %v, %v", few, err)
	}
}

func TestHugeMatrixIsRefusedWithItsSize(t *testing.T) {
	_, err := DrawMatrix(1e9, 1e6, 1, Binding{}, 1)
	if err == nil || !strings.Contains(err.Error(), "needs 4 PB of memory") {
		t.Errorf("got %v", err)
	}
}

func TestContextStopsDrawingAMatrix(t *testing.T) {
	m := must(DrawMatrix(1e5, 100, 1, Binding{}, 1))
	defer m.Close()
	if err := m.Load(&impatient{t.Context(), 1}, 1, false); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
