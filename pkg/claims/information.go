package claims

import (
	"fmt"
	"math"

	"odorcode/pkg/approx"
	"odorcode/pkg/simulate"
)

// information returns Eq. 4 at each of the mean activities.
func (l *lab) information(s setting, activities ...float64) []float64 {
	alphas := each(activities, func(a float64) float64 { return l.alpha(s, a) })
	return each(simulated(l, simulate.Information, s, alphas...), func(e simulate.Estimate) float64 { return e.Value })
}

func (l *lab) equation7(receptors int, activity float64) float64 {
	return l.number(approx.UniformInformation(receptors, activity))
}

func denseInformation(l *lab) []claim {
	bits := l.information(defaults, 0.5, 0.1)
	return []claim{{
		"With half the channels active, I is N_R bits", toy, bits[0], about, bySimulate, "",
	}, {
		"Half are active at an α below 1", 1, l.alpha(defaults, 0.5), atMost, byExact, "",
	}, {
		"Eq. 7 gives I: bits at ⟨a⟩ = 0.1", l.equation7(toy, 0.1), bits[1], about, bySimulate, "Eq. 7 is an upper bound",
	}, {
		"10% activity keeps almost half of N_R bits", 0.5, bits[1] / toy, about, bySimulate, "",
	}}
}

func sparseInformation(l *lab) []claim {
	bits := l.information(withReceptors(human), 0.5, 0.01)
	intensity := math.Log2(math.Log(1e10) / math.Log(1.05))
	return []claim{{
		"For small ⟨a⟩, I is N_R ⟨a⟩ (1 − ln⟨a⟩)/ln 2: bits at 1%, N_R = 300",
		l.number(approx.SparseInformation(human, 0.01)), bits[1], about, bySimulate, "",
	}, {
		"1% activity carries 12 times less than 50%", 12, bits[0] / bits[1], about, bySimulate, "",
	}, {
		"1% activity carries 25 bits in humans", 25, bits[1], about, bySimulate, "",
	}, {
		"Those bits name 1e7 odors: the power of ten", 7, bits[1] * math.Log10(2), about, bySimulate, "",
	}, {
		"10 bits cover ten decades of intensity in steps of 5%", 10, intensity, atMost, directly, "",
	}, {
		"Composition and intensity take 35 bits in all", 35, bits[1] + intensity, about, bySimulate,
		fmt.Sprintf("%.1f with the paper's 10 bits of intensity", bits[1]+10),
	}}
}
