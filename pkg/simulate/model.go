package simulate

import (
	"odorcode/internal/shard"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// Model is all that comes before the rule. An odor gives linear excitations
// (Eq. 1), which saturate, are multiplied by ξ, take on noise, and pass through
// the Stages, in this order.
type Model struct {
	Odors odor.World

	// Receptors is the ensemble from which each odor, or pair of odors, meets a
	// fresh matrix. With Matrix only its Factors count.
	Receptors receptor.Ensemble
	// FixedMatrix has all odors meet the one matrix that Receptors draws for the seed.
	FixedMatrix bool
	// Matrix, unless nil, is the one matrix that all odors meet.
	Matrix *receptor.Matrix

	Saturation float64 // κ of [receptor.Saturate]; 0 is the linear limit
	Noise      encode.Noise

	Density             float64 // the probability that an entry of a random matrix is kept; 0 stands for 1
	Efficacy            float64 // w, the standard deviation of ln η, where η is how strongly a bound ligand activates
	EfficacyCorrelation float64 // ρ, the correlation of ln η with ln S

	Stages []encode.Stage
}

func (m Model) oneMatrix() bool { return m.FixedMatrix || m.Matrix != nil }

// Options says how to sample. Threads, Progress and Share never affect a result.
type Options struct {
	Samples int64 // odors, or pairs of odors: from 1 to 1e13
	Seed    uint64
	Threads int // 0 for all

	// Progress, unless nil, is told the share of the work that is done. It is
	// called often, one call at a time.
	Progress func(fraction float64)

	// Training draws odors that the seed does not give otherwise. A fixed matrix stays the same.
	Training bool

	// Calibrated is the number of samples on which [Calibrate] found the rules'
	// strengths with this seed, if it did. The error of [Information] is then that
	// at the wanted activity, which is far smaller than that at a given strength.
	Calibrated int64

	// Share is how the command splits a simulation over a cluster. Leave it nil.
	Share *shard.Share
}
