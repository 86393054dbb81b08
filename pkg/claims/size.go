package claims

import (
	"fmt"
	"math"
)

func decay(l *lab) []claim {
	const alpha, small, large = 3, 300, 1000
	beta := l.number(l.approx(withSize(large)).SizeExponent(alpha))
	fall := func(activity func(setting, float64) float64) float64 {
		return math.Log(activity(withSize(small), alpha) / activity(withSize(large), alpha))
	}
	return []claim{{
		"Eq. 6 falls as exp(−βs): the rate at α = 3", beta, fall(l.equation6) / (large - small), about, byApprox,
		"from s = 300 to 1,000",
	}, {
		"⟨a⟩ itself falls as exp(−βs): the rate at α = 3", beta, fall(l.activity) / (large - small), roughly, byExact,
		fmt.Sprintf("it falls about as s^−%.1f: one ligand can still win", fall(l.activity)/math.Log(float64(large)/small)),
	}}
}

func odorStatistics(l *lab) []claim {
	at := func(size, alpha float64) float64 { return l.activity(withSize(size), alpha) }
	sizes := []float64{10, 30, 100, 300, 1000, 3000}
	worst := peak(sizes, func(size float64) float64 { return math.Abs(at(size, 1) - 0.5) })
	varied := defaults
	varied.cv = 10
	single := setting{receptors: mouse, ligands: 1, size: 1, lambda: 1}
	return []claim{{
		"Size changes ⟨a⟩ by 3 or more orders of magnitude (Fig. 4B)", 3, math.Log10(at(1, 2) / at(3000, 2)), atLeast, byExact,
		"α = 2, s from 1 to 3,000",
	}, {
		"At α = 1, half the channels are active at any size: the worst case", 0.5, at(worst, 1), roughly, byExact,
		fmt.Sprintf("s from 10 to 3,000, where it is %.2f; %.2f at s = 1", at(3000, 1), at(1, 1)),
	}, {
		"Varied concentrations raise ⟨a⟩ (Fig. 4C): σ/μ = 10 over σ/μ = 1", 1, l.activity(varied, 2) / l.activity(defaults, 2), above, byExact, "α = 2",
	}, {
		"If one ligand activates 15% of a mouse's channels, a mixture activates fewer",
		0.15, l.activity(withReceptors(mouse), l.alpha(single, 0.15)), below, byExact, "s = 25.6",
	}}
}
