package receptor

// Saturate returns the excitation of a receptor that the ligands compete for,
//
//	e = x / (1 + κ x),
//
// where x is its linear excitation (Eq. 1). This is the supplement's binding
// model with binding constants K_ni = κ S_ni: half the receptors are bound at
// x = 1/κ, and κ = 0 is the linear limit. A factor ξ_n, which stands for the
// receptor's copy number, multiplies the result.
func Saturate(linear, saturation float64) float64 {
	bound := float64(saturation * linear)
	if bound > 1e300 {
		return 1 / saturation
	}
	return linear / (1 + bound)
}
