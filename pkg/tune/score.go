package tune

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A score rates soft activities, which have a row for each odor, and writes its
// derivative by each of them to slopes.
type score func(activities, slopes *mat.Dense) float64

// softDistance is the mean of Σ|a − b| over the pairs, whose odors are in
// successive rows. That is their Hamming distance under a threshold that
// jitters alike for both. Noise jitters independently, and the excess distance
// then goes as Σ(a − b)², which a wide rounding of the corner of |x| comes near.
func softDistance(noisy bool) score {
	corner := 0.02
	if noisy {
		corner = 1
	}
	return func(activities, slopes *mat.Dense) float64 {
		odors, _ := activities.Dims()
		pairs, sum := float64(odors/2), 0.0
		for i := 0; i < odors; i += 2 {
			first := floats.SubTo(slopes.RawRowView(i), activities.RawRowView(i), activities.RawRowView(i+1))
			for n, difference := range first {
				size := math.Sqrt(difference*difference + corner*corner)
				sum, first[n] = sum+size-corner, difference/size/pairs
			}
			floats.ScaleTo(slopes.RawRowView(i+1), -1, first)
		}
		return sum / pairs
	}
}

// softInformation takes the soft activities as probabilities. It returns in
// bits Eq. 7, plus ½ log₂ det of the channels' correlation matrix, which is
// what a Gaussian would lose to the correlations, less Σ⟨a(1 − a)⟩. Without that
// penalty on undecided channels, all would gather at the threshold.
func softInformation(activities, slopes *mat.Dense) float64 {
	const (
		gaussian = 0.5 / math.Ln2
		floor    = 1e-9 // keeps a silent channel's logarithms finite
	)
	odors, channels := activities.Dims()
	n, mean, undecided := float64(odors), make([]float64, channels), 0.0
	for i := range odors {
		floats.AddScaled(mean, 1/n, activities.RawRowView(i))
	}
	var covariance, precision mat.SymDense
	covariance.SymOuterK(1/n, activities.T())
	covariance.SymRankOne(&covariance, -1, mat.NewVecDense(channels, mean))
	for c, p := range mean {
		undecided += p*(1-p) - covariance.At(c, c)
		covariance.SetSym(c, c, p*(1-p)+floor)
	}
	var factor mat.Cholesky
	if !factor.Factorize(&covariance) || factor.InverseTo(&precision) != nil {
		slopes.Zero()
		return math.Inf(-1)
	}

	// The slopes are linear in an odor's activities: common + coupling · a.
	bits := gaussian*factor.LogDet() - undecided
	common, coupling := make([]float64, channels), mat.DenseCopyOf(&precision)
	coupling.Scale(2*gaussian/n, coupling)
	for c, p := range mean {
		variance, on, off := covariance.At(c, c), p+floor, 1-p+floor
		bits -= on*math.Log2(on) + off*math.Log2(off) + gaussian*math.Log(variance)
		coupling.Set(c, c, 0)
		common[c] = (math.Log2(off/on)+gaussian*(precision.At(c, c)-1/variance)*(1-2*p)-1)/n - floats.Dot(coupling.RawRowView(c), mean)
		coupling.Set(c, c, 2/n)
	}
	slopes.Mul(activities, coupling)
	for i := range odors {
		floats.Add(slopes.RawRowView(i), common)
	}
	return bits
}
