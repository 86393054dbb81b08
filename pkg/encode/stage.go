package encode

// Stage is a step between the excitations and the rule. It maps one graded signal
// to another, and must be safe for concurrent use.
//
// A stage may have two more methods:
//
//	Width(inputs int) int                     // the channels of its response, if not those of the signal
//	Disturb(response []float64, r *rand.Rand) // its noise, which follows Apply at every sniff
//
// The r of Disturb is from math/rand/v2, and must be the only source of chance.
type Stage interface {
	// Apply writes the response to one odor's signal. The response starts out as
	// zeros, and must end up finite and at least 0. Apply must keep neither slice.
	Apply(response, signal []float64)
}
