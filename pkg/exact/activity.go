package exact

import (
	"math"

	"odorcode/internal/numeric"
)

// activity returns the probability that the margin X = Σ c_i Y_i of an odor is positive.
func (y *margin) activity(m mixture) estimate {
	if e, ok := y.settled(m); ok {
		return e
	}
	return y.integrate(m)
}

// integrate uses the formula of Gil-Pelaez, P(X > 0) = P(X ≠ 0)/2 + (1/π) ∫ Im φ_X du.
func (y *margin) integrate(m mixture) estimate {
	e := y.extent(1)
	floor := math.Exp(negligible) * m.nonempty
	from, to := e.start+negligible+math.Log(m.nonempty/m.total), math.Inf(-1)
	averages := make([]func(float64) term, len(m.kinds))
	for i, k := range m.kinds {
		if i > 0 && k.width == m.kinds[i-1].width {
			averages[i] = averages[i-1]
		} else {
			averages[i] = y.averaged(e, k.width)
		}
		to = max(to, e.end+reach*k.width-k.logMedian())
	}
	integral, err := numeric.Integrate(func(u float64) (value, noise float64) {
		var log term
		for i := range m.kinds {
			k := &m.kinds[i]
			log = log.add(1, k.log(averages[i](u+k.logMedian())))
		}
		modulus := math.Exp(real(log.z))
		// Rounding u, or its sum with a shift, changes t by a part in 2^53/|u|.
		rounding := epsilon * (2 + (math.Abs(u)+math.Abs(y.logShare))/4)
		return modulus * math.Sin(imag(log.z)), modulus*log.size*rounding + floor
	}, numeric.Breaks(from, to, 2/y.fineness), 0)
	value := min(max(m.nonempty/2+integral/math.Pi, 0), m.nonempty)
	return estimate{value, err/math.Pi + 2*epsilon*m.nonempty}
}

func (k *kind) logMedian() float64 { return k.logMean - k.width*k.width/2 }
