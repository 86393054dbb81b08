package readout

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"odorcode/internal/testkit"
	"odorcode/pkg/encode"
)

// someTrials have a target that raises the odds of the lower channels.
func someTrials(channels, count int) (trials Trials, design *mat.Dense) {
	r, design := rand.New(rand.NewPCG(1, 2)), mat.NewDense(count, channels+1, nil)
	for k := range count {
		code := encode.NewCode(channels)
		for n := range channels {
			if r.Float64() < 0.2+0.4*float64(k%2)/float64(n+1) {
				code.Set(n)
				design.Set(k, n, 1)
			}
		}
		design.Set(k, channels, 1)
		trials.Codes = append(trials.Codes, code...)
	}
	trials.Channels = channels
	return trials, design
}

func TestLogisticFindsWhatNewtonsMethodDoes(t *testing.T) {
	const channels, count = 70, 301
	trials, design := someTrials(channels, count)
	want := mat.NewVecDense(channels+1, nil)
	for range 20 {
		gradient, hessian := mat.VecDenseCopyOf(want), mat.NewSymDense(channels+1, nil)
		gradient.SetVec(channels, 0)
		for n := range channels {
			hessian.SetSym(n, n, 1)
		}
		for k := range count {
			p := 1 / (1 + math.Exp(-mat.Dot(design.RowView(k), want)))
			gradient.AddScaledVec(gradient, p-float64(k%2), design.RowView(k))
			hessian.SymRankOne(hessian, p*(1-p), design.RowView(k))
		}
		var step mat.VecDense
		if err := step.SolveVec(hessian, gradient); err != nil {
			t.Fatal(err)
		}
		want.SubVec(want, &step)
	}
	got, err := Logistic(t.Context(), trials)
	if err != nil {
		t.Fatal(err)
	}
	for n, w := range append(got.Weights, got.Bias) {
		testkit.WantNear(t, n, w, want.AtVec(n), settled)
	}
}

func TestHebbianPicksTheNearerMeanCode(t *testing.T) {
	const channels, count = 70, 301
	trials, design := someTrials(channels, count)
	l, err := Hebbian(t.Context(), trials)
	if err != nil {
		t.Fatal(err)
	}
	means := [2]*mat.VecDense{mat.NewVecDense(channels+1, nil), mat.NewVecDense(channels+1, nil)}
	for k := range count {
		means[k%2].AddScaledVec(means[k%2], 1/float64(151-k%2), design.RowView(k))
	}
	for k := range count {
		var without, with mat.VecDense
		without.SubVec(design.RowView(k), means[0])
		with.SubVec(design.RowView(k), means[1])
		if l.Says(trials.Codes[2*k:][:2]) != (with.Norm(2) < without.Norm(2)) {
			t.Errorf("trial %d is misjudged", k)
		}
	}
}

func TestSilentCodesAreTakenAsAbsent(t *testing.T) {
	for _, train := range []Trainer{Hebbian, Logistic} {
		if l, err := train(t.Context(), Trials{3, make([]uint64, 10)}); err != nil || l.Says(encode.NewCode(3)) {
			t.Errorf("got %v, %v", l, err)
		}
	}
}
