package claims

import (
	"cmp"
	"fmt"
	"math"

	"odorcode/internal/numeric"
	"odorcode/pkg/approx"
	"odorcode/pkg/receptor"
)

// sparse is the mean activity at which the claims on Fig. 5 are checked.
const sparse = 0.1

// informationOf returns Eq. 7 on Eq. 8 at the mean activity sparse.
func (l *lab) informationOf(m approx.Model) float64 {
	return l.number(m.Information(l.number(m.Alpha(sparse))))
}

func oneReceptor(l *lab) []claim {
	bound := func(xi float64) float64 {
		if l.stopped() {
			return math.NaN()
		}
		return l.resolved(l.exact(withFirst(xi)).InformationBound(l.alpha(withFirst(xi), sparse)))
	}
	formula := func(published bool) func(float64) float64 {
		return func(xi float64) float64 {
			m := l.approx(withFirst(xi))
			m.AsPublished = published
			return l.informationOf(m)
		}
	}
	without := l.number(approx.InformationWithoutOne(toy, sparse))
	useless := func(information func(xi float64) float64) float64 {
		return numeric.Root(func(xi float64) float64 { return information(xi) - without }, 1, 2, 1e-5)
	}
	return []claim{{
		"I is largest at ξ₁ = 1 (Fig. 5B)", 1, peak([]float64{0.6, 0.8, 0.9, 1, 1.1, 1.2, 1.4}, bound), about, byExact, "Eq. 7 at ⟨a⟩ = 0.1",
	}, {
		"As ξ₁ → 0, I falls to I₀", without, bound(0.01), identity, byExact, "ξ₁ = 0.01, ⟨a⟩ = 0.1",
	}, {
		"A 40% rise can make a receptor useless: the ξ₁ at which I = I₀", 1.4, useless(bound), atMost, byExact,
		fmt.Sprintf("⟨a⟩ = 0.1; %.3f by Eq. 8, %.3f in Fig. 5B as drawn", useless(formula(false)), useless(formula(true))),
	}, {
		"A dominant receptor leaves no information: I over I at ξ₁ = 1", 0,
		l.resolved(l.exact(withFirst(3000)).InformationBound(1.3)) / l.resolved(l.exact(defaults).InformationBound(1.3)), identity, byExact,
		fmt.Sprintf("ξ₁ = 3,000 at α = 1.3; with ⟨a⟩ held at 0.1, %.0f bits remain", bound(3000)),
	}}
}

func allReceptors(l *lab) []claim {
	const draws, variance, alpha = 1000, 0.1, 1.3
	uneven, mean := defaults, 0.0
	for seed := range uint64(draws) {
		var err error
		uneven.factors, err = receptor.LogNormalFactors(toy, variance, seed)
		l.err = cmp.Or(l.err, err)
		mean += l.informationOf(l.approx(uneven)) / draws
	}
	scaled := uneven
	scaled.factors = each(uneven.factors, func(xi float64) float64 { return 7 * xi })
	formula, formulaErr := l.approx(withFirst(2)).Channels(alpha)
	truth, err := l.exact(withFirst(2)).Channels(alpha)
	if l.err = cmp.Or(l.err, formulaErr, err); l.stopped() {
		return nil
	}
	return []claim{{
		"Uneven ξ costs information (Fig. 5C): the share left",
		1, mean / l.informationOf(l.approx(defaults)), below, byApprox, "var ξ = 0.1, ⟨a⟩ = 0.1",
	}, {
		"Eq. 8 gives ⟨a₁⟩ at ξ₁ = 2, α = 1.3", formula[0], truth[0].Value, about, byExact,
		fmt.Sprintf("for the other channels it is %.0f%% high", 100*(formula[1]/truth[1].Value-1)),
	}, {
		"A common factor in ξ has no effect: the ratio of ⟨a⟩", 1, l.activity(scaled, alpha) / l.activity(uneven, alpha), identity, byExact, "",
	}, {
		"Binding is linear at low concentration: its ratio to Eq. 1", 1, receptor.Saturate(1e-8, 1) / 1e-8, identity, directly, "Σ K c = 1e-8",
	}}
}
