package engine

import (
	"math"

	"odorcode/internal/check"
	"odorcode/internal/simd"
)

// Binding is how the entries of a random matrix depart from the paper's.
type Binding struct {
	Density               float64 // the probability that an entry is kept; 0 stands for 1
	Efficacy, Correlation float64 // w and ρ of ln η
}

// Columns returns the length of a ligand's row. With an efficacy, each receptor's
// S is followed by each receptor's ηS.
func (b Binding) Columns(receptors int) int {
	if b.Efficacy > 0 {
		return 2 * receptors
	}
	return receptors
}

// Sparse reports whether any entry is dropped.
func (b Binding) Sparse() bool { return b.Density > 0 && b.Density < 1 }

// Check refuses a binding whose entries float32 cannot hold at the width λ.
func (b Binding) Check(lambda float64) error {
	return check.First(
		check.Between("density", b.Density, 0, 1),
		check.Between("efficacy-correlation", b.Correlation, -1, 1),
		check.That(b.Efficacy == 0 || b.Efficacy > 0 && b.Efficacy+lambda <= maxLambda, "efficacy", b.Efficacy, "from 0 to 10 less --lambda"))
}

// A rowDrawer draws the rows of a random matrix, on one thread.
type rowDrawer struct {
	Binding
	receptors    int
	lambda       float64
	s, like, own []float32 // S, and the factors of η that follow S and that do not
	bits         []uint32
}

func (b Binding) newDrawer(rows, receptors int, lambda float64) *rowDrawer {
	d, n := &rowDrawer{Binding: b, receptors: receptors, lambda: lambda}, simd.Padded(rows*receptors)
	if b.Sparse() {
		d.bits = simd.Aligned[uint32](n)
	}
	if b.Efficacy > 0 {
		d.s, d.like, d.own = simd.Aligned[float32](n), simd.Aligned[float32](n), simd.Aligned[float32](n)
	}
	return d
}

// draw writes so many rows of median 1 to dst, and junk to what follows them. The
// entries of S that it keeps are the same for any binding.
func (d *rowDrawer) draw(dst []float32, rows int, r *Random) {
	n := rows * d.receptors
	padded, s := simd.Padded(n), dst[:min(len(dst), simd.Padded(n))]
	if d.Efficacy > 0 {
		again := r.vector // draws the z of S
		again.LogNormals(d.like[:padded], d.Efficacy*math.Abs(d.Correlation))
		s = d.s[:padded]
	}
	r.LogNormals(s, d.lambda)
	if d.Sparse() {
		r.vector.Bits(d.bits[:padded])
		kept := uint64(d.Density * (1 << 32))
		for k, bits := range d.bits[:n] {
			s[k] = math.Float32frombits(math.Float32bits(s[k]) & uint32((uint64(bits)-kept)>>32))
		}
	}
	if d.Efficacy == 0 {
		return
	}
	r.LogNormals(d.own[:padded], d.Efficacy*math.Sqrt(1-float64(d.Correlation*d.Correlation)))
	for row := range rows {
		from, to := row*d.receptors, dst[2*row*d.receptors:]
		copy(to[:d.receptors], s[from:])
		for k := range d.receptors {
			like := d.like[from+k]
			if d.Correlation < 0 {
				like = 1 / like
			}
			to[d.receptors+k] = s[from+k] * like * d.own[from+k]
		}
	}
}
