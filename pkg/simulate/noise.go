package simulate

import (
	"math"

	"odorcode/internal/engine"
	"odorcode/pkg/encode"
)

// The random streams of a block, beside the engine's own.
const (
	forNoise engine.Purpose = iota
	forRepeats
)

// noise is [encode.Noise] on the engine's vector generators.
type noise struct {
	random                  *engine.Random
	width, median, additive float64
	draws                   []float32
	buffer                  []float64 // for the caller
}

func newNoise(n encode.Noise, receptors int) *noise {
	return &noise{
		random: engine.NewRandom(),
		width:  math.Sqrt(math.Log1p(n.Multiplicative * n.Multiplicative)), median: 1 / math.Hypot(1, n.Multiplicative),
		additive: n.Additive, draws: make([]float32, receptors), buffer: make([]float64, receptors),
	}
}

// apply writes the disturbed excitations to dst, which may be the same slice.
func (s *noise) apply(dst, excitation []float64) {
	copy(dst, excitation)
	if s.width > 0 {
		s.random.LogNormals(s.draws, s.width)
		for n, eta := range s.draws {
			dst[n] *= s.median * float64(eta)
		}
	}
	if s.additive > 0 {
		s.random.Normals(s.draws)
		for n, z := range s.draws {
			dst[n] = max(0, dst[n]+float64(s.additive*float64(z)))
		}
	}
}
