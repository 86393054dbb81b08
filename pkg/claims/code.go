package claims

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"odorcode/internal/random"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

func invariance(l *lab) []claim {
	plain, err := defaults.ensemble().Draw(defaults.ligands, 1)
	if l.err = cmp.Or(l.err, err); l.stopped() {
		return nil
	}
	faint, err := plain.Scaled(slices.Repeat([]float64{1e-9}, toy))
	if l.err = cmp.Or(l.err, err); l.stopped() {
		return nil
	}
	code := func(m *receptor.Matrix, o odor.Odor) encode.Code {
		response, err := encode.Odor(m, encode.Global{Alpha: 1.4}, o)
		l.err = cmp.Or(l.err, err)
		return response.Code
	}
	odors, r, changed := l.odors(defaults), random.New(1, "claims"), 0
	for range 1000 {
		o := odors.Sample(nil, r)
		changed += encode.Distance(code(plain, o), code(plain, o.Scaled(1e9))) + encode.Distance(code(plain, o), code(faint, o))
	}
	return []claim{{
		"Scaling c or S changes no channel", 0, float64(changed), identity, directly,
		"1,000 odors; c × 1e9 and S × 1e-9",
	}}
}

func counts(l *lab) []claim {
	const alpha = 1.4
	activity := l.activity(defaults, alpha)
	binomial := distuv.Binomial{N: toy, P: activity}
	rho := simulated(l, simulate.Correlation, defaults, alpha, 1, 2)
	shares := each(simulated(l, simulate.Counts, defaults, alpha)[0], func(e simulate.Estimate) float64 { return e.Value })
	if l.stopped() {
		return nil
	}
	active, common := make([]float64, len(shares)), 0.0
	for k, share := range shares {
		active[k] = float64(k)
		common += min(share, binomial.Prob(active[k]))
	}
	return []claim{{
		"About 3 channels are active at α = 1.4 (Fig. 2A)", 3, toy * activity, about, byExact, "",
	}, {
		"Two channels correlate by about 1%: |ρ| at α = 1.4", 0.01, math.Abs(rho[0].Value), roughly, bySimulate,
		fmt.Sprintf("ρ is negative; %.1f%% at α = 1, %.1f%% at α = 2", 100*math.Abs(rho[1].Value), 100*math.Abs(rho[2].Value)),
	}, {
		"The active count is near binomial (Fig. 2B): its peak",
		peak(active, binomial.Prob), peak(active, func(k float64) float64 { return shares[int(k)] }), about, bySimulate,
		fmt.Sprintf("the two histograms overlap by %.0f%%", 100*common),
	}, {
		"The active count is near binomial: its variance", binomial.Variance(), stat.PopVariance(active, shares), about, bySimulate,
		"narrower: the small ρ adds up over 31 partners",
	}}
}

func equation6(l *lab) []claim {
	ratio := func(alpha float64) float64 { return l.equation6(defaults, alpha) / l.activity(defaults, alpha) }
	worst := peak(floats.Span(make([]float64, 16), 0, 2.5), func(alpha float64) float64 { return math.Abs(math.Log(ratio(alpha))) })

	// Far in the tail, Eq. 6 over the tail formula shows the factor that the formula needs.
	large := l.approx(withSize(3000))
	prefactor := l.number(large.Activity(3)) / l.number(large.Tail(3))
	return []claim{{
		"Eq. 6 follows ⟨a⟩ across Fig. 2C: the worst ratio", 1, ratio(worst), roughly, byExact,
		fmt.Sprintf("at α = %.2g; beyond the plot it is %.2f at α = 3", worst, ratio(3)),
	}, {
		"Eq. 6 gives ⟨a⟩ at α = 1.4", l.equation6(defaults, 1.4), l.activity(defaults, 1.4), about, byExact,
		fmt.Sprintf("Eq. 6 has the right order, but is %.0f%% high", 100*(ratio(1.4)-1)),
	}, {
		"The tail of Eq. 6 has the prefactor 2 √(ζ/π)/(ln α + ζ)", 2, prefactor, about, byApprox,
		"the formula holds without the 2",
	}}
}

func inhibition(l *lab) []claim {
	nu := func(alpha float64) float64 { return l.number(l.approx(defaults).InhibitionExponent(alpha)) }
	exponent := func(alpha float64) float64 { return -math.Log(l.activity(defaults, alpha)) }
	inFly := l.alpha(withReceptors(fly), 0.1)
	return []claim{{
		"⟨a⟩ falls as exp(−ν): the exponent at α = 3", nu(3), exponent(3), roughly, byExact,
		fmt.Sprintf("at α = 10, ν is %.0f and the exponent %.0f", nu(10), exponent(10)),
	}, {
		"Equal ⟨a⟩ needs a larger α with more receptors: mouse over fly", 1, l.alpha(withReceptors(mouse), 0.1) / inFly, above, byExact,
		fmt.Sprintf("true of equal active counts: %.1f for 5 channels", l.alpha(withReceptors(mouse), 5.0/mouse)/inFly),
	}}
}

func width(l *lab) []claim {
	at := func(lambda float64) float64 { return l.activity(withLambda(lambda), 2) }
	widths := floats.Span(make([]float64, 16), 1, 4)
	best := peak(widths, at)
	lowest := peak(widths, func(lambda float64) float64 { // the curve of the figure that peaks first
		s := withLambda(lambda)
		s.cv = 10
		return l.activity(s, 1.5)
	})
	return []claim{{
		"λ ≈ 1 gives the most activity (Fig. S1A): the best λ at α = 2", 1, best, roughly, byExact,
		fmt.Sprintf("a broad peak, %.0f times as high; at %.1f for α = 1.5, σ/μ = 10", at(best)/at(1), lowest),
	}, {
		"A small λ is ten times sparser: ⟨a⟩ at λ = 0.3 over λ = 1", 0.1, at(0.3) / at(1), atMost, byExact, "",
	}, {
		"A large λ is ten times sparser: ⟨a⟩ at λ = 4 over λ = 1", 0.1, at(4) / at(1), atMost, byExact,
		fmt.Sprintf("⟨a⟩ falls slowly past its peak: %.1f channels stay active", toy*at(4)),
	}}
}
