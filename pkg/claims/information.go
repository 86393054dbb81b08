package claims

import (
	"fmt"
	"math"

	"odorcode/internal/paper"
	"odorcode/pkg/approx"
	"odorcode/pkg/simulate"
)

// bits returns Eq. 4 at each of the mean activities.
func (l *lab) bits(s setting, activities ...float64) []float64 {
	alphas := each(activities, func(a float64) float64 { return l.alpha(s, a) })
	return each(simulated(l, simulate.Information, s, alphas...), func(e simulate.Estimate) float64 { return e.Value })
}

func information(l *lab) []claim {
	activities := []float64{0.5, 0.1, 0.01}
	bits, inHumans := l.bits(defaults, activities...), l.bits(withReceptors(human), 0.5, 0.01)
	ratios := make([]float64, len(bits))
	for i, activity := range activities {
		ratios[i] = bits[i] / l.number(approx.UniformInformation(paper.Receptors, activity))
	}
	return []claim{{
		"With half the channels active, I is N_R bits", paper.Receptors, bits[0], about, bySimulate, "",
	}, {
		"Half are active at an α below 1", 1, l.alpha(defaults, 0.5), atMost, byExact, "",
	}, {
		"Eq. 7 gives I: the worst ratio of I to it", 1, argMax(ratios, func(r float64) float64 { return math.Abs(r - 1) }), about, bySimulate,
		"⟨a⟩ = 0.5, 0.1 and 0.01; Eq. 7 is an upper bound",
	}, {
		"10% activity keeps almost half of N_R bits", 0.5, bits[1] / paper.Receptors, about, bySimulate, "",
	}, {
		"1% activity carries 25 bits in humans", 25, inHumans[1], about, bySimulate,
		fmt.Sprintf("%.1f times less than at 50%%; the sparse limit gives %.1f", inHumans[0]/inHumans[1], l.number(approx.SparseInformation(human, 0.01))),
	}, {
		"10 bits cover ten decades of intensity in steps of 5%", 10, math.Log2(math.Log(1e10) / math.Log(1.05)), atMost, directly, "",
	}}
}
