package odor

import "math/rand/v2"

// Exponential returns w with every concentration multiplied by an independent
// exponential number of mean 1. Constant concentrations (σ = 0) thus become
// exponential ones of the same mean.
func Exponential(w World) World { return exponential{w} }

type exponential struct{ World }

func (w exponential) Sample(dst Odor, r *rand.Rand) Odor {
	start := len(dst)
	dst = w.World.Sample(dst, r)
	for k := start; k < len(dst); k++ {
		dst[k].Concentration *= r.ExpFloat64()
	}
	return dst
}
