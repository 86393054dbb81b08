package engine

import (
	"math/rand/v2"

	"odorcode/internal/simd"
)

// A Purpose tells apart the random streams of one seed and block. Callers
// number theirs from 0; the engine's own are negative.
type Purpose int

const (
	forOdors Purpose = -1 - iota
	forSensitivities
	forMatrix
)

// Random is one stream of random numbers, for one thread.
type Random struct {
	// Scalar draws single numbers, independent of the vector methods.
	Scalar *rand.Rand

	block  uint64
	pcg    pcg
	vector simd.Stream
	tail   [simd.Step]float32
}

// NewRandom returns a stream to be started with [Random.Seed].
func NewRandom() *Random {
	r := new(Random)
	r.Scalar = rand.New(&r.pcg)
	r.Seed(0, 0, 0)
	return r
}

// Seed restarts r as the stream of a purpose in a block. It takes some 100 ns.
func (r *Random) Seed(seed uint64, purpose Purpose, block uint64) {
	var key [4]uint64
	for i := range key {
		h := simd.Scramble(uint64(i + 1))
		for _, word := range [...]uint64{seed, uint64(purpose), block} {
			h = simd.Scramble(h + word)
		}
		key[i] = h
	}
	r.block = block
	r.vector.Seed(key[0], key[1])
	r.pcg = pcg{key[2], key[3]}
}

// branch starts a stream of its own, whose numbers do not depend on how many r draws later.
func (r *Random) branch(s *simd.Stream) { s.Seed(r.pcg.Uint64(), r.pcg.Uint64()) }

// Normals fills dst with standard normal numbers.
func (r *Random) Normals(dst []float32) {
	r.fill(dst, (*simd.Stream).Normals, 1)
}

// LogNormals fills dst with numbers of median 1, and so of mean exp(width²/2).
// The width, the standard deviation of their logarithm, is at most 13.
func (r *Random) LogNormals(dst []float32, width float64) {
	r.fill(dst, (*simd.Stream).LogNormals, width)
}

// fill lets a kernel fill a slice of any length.
func (r *Random) fill(dst []float32, draw func(*simd.Stream, []float32, float64), parameter float64) {
	n := len(dst) - len(dst)%simd.Step
	draw(&r.vector, dst[:n], parameter)
	if n < len(dst) {
		draw(&r.vector, r.tail[:], parameter)
		copy(dst[n:], r.tail[:])
	}
}
