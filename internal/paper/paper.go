// Package paper holds the parameters at which Zwicker (2016) studies the model.
// They are the defaults everywhere.
package paper

const (
	Alpha     = 1.4  // α
	Receptors = 32   // N_R
	Ligands   = 256  // N_L
	Size      = 25.6 // s
	Mu        = 1.0  // μ
	CV        = 1.0  // σ/μ
	Lambda    = 1.0  // λ
	Samples   = 1e5  // simulated odors
)
