package engine

import (
	"math"

	"odorcode/internal/check"
	"odorcode/internal/simd"
)

// Uniform is the paper's environment of equal, independent ligands. Each is
// present with probability Presence, at a log-normal concentration.
type Uniform struct {
	Ligands                int
	Presence, Mean, StdDev float64 // p, μ, σ
}

// minRate is the lowest rate whose gaps float32 resolves one by one.
const minRate = 0x1p-12

func (u Uniform) shape(m *Matrix) (shape, error) {
	return shape{1, u.Presence * float64(u.Ligands)}, check.First(
		check.Between("ligands", int64(u.Ligands), 1, 1<<50),
		check.Between("size", u.Presence*float64(u.Ligands), 0, float64(u.Ligands)),
		check.NonNegative("mu", u.Mean),
		check.Between("cv", u.cv(), 0, maxCV*(1+1e-9)),
		checkLigands(u.Ligands, m),
	)
}

func (u Uniform) cv() float64 {
	if u.StdDev == 0 {
		return 0
	}
	return u.StdDev / u.Mean
}

// uniformSource treats a block as one long row of ligands, odor after odor,
// and leaps from each present ligand to the next by a geometric gap.
type uniformSource struct {
	random       *Random
	count        int64   // N_L
	rate         float64 // a gap of k has probability proportional to exp(−rate·k)
	width, scale float64 // of the concentrations

	coarse         []int32
	fine           []uint32
	positions      []int64 // of the drawn ligands, from the start of the odor in which they were drawn
	ligands        []uint32
	concentrations []float32
	used           int   // of the drawn ligands
	start          int64 // position of the current odor's first ligand
}

func (u Uniform) source(_ *Matrix, r *Random) source {
	s := &uniformSource{
		random: r, count: int64(u.Ligands), rate: -math.Log1p(-u.Presence), width: math.Sqrt(math.Log1p(u.cv() * u.cv())),
		coarse: simd.Aligned[int32](pieceSize), fine: simd.Aligned[uint32](pieceSize), positions: make([]int64, pieceSize),
	}
	if u.Mean == 0 || u.Presence == 0 {
		s.rate = 0
	}
	s.scale = u.Mean * median(s.width)
	s.ligands, s.concentrations = newBuffers()
	return s
}

func (s *uniformSource) restart() {
	s.used, s.start, s.positions[pieceSize-1] = pieceSize, 0, -1
}

// farAway lies beyond the end of any block's odors, and is safe to add to.
const farAway = 1 << 61

func (s *uniformSource) draw() {
	stream := &s.random.vector
	position := s.positions[pieceSize-1] - s.start
	s.used, s.start = 0, 0
	stream.Gaps(s.coarse, max(s.rate, minRate))
	stream.LogNormals(s.concentrations, s.width)
	positions := s.positions[:len(s.coarse)]
	if s.rate >= minRate {
		for k, gap := range s.coarse {
			position += int64(gap) + 1
			positions[k] = position
		}
		return
	}
	// Count a long gap in cells, across which the density is all but flat, and
	// place it uniformly in its last cell. Rounding the cell's length hides the
	// last digit of Log1p, which differs between CPUs.
	cell := float64(float32(min(minRate/s.rate, 0x1p100))) * 0x1p-32
	stream.Bits(s.fine)
	for k, cells := range s.coarse {
		gap := min(float64(int64(cells)<<32+int64(s.fine[k])+1)*cell, farAway)
		position = min(position+int64(gap)+1, farAway)
		positions[k] = position
	}
}

func (s *uniformSource) next(p *piece, scales []float64) error {
	if s.used == pieceSize {
		s.draw()
	}
	first, k := s.used, s.used
	positions, ligands, ends := s.positions, s.ligands[:len(s.positions)], p.ends[:0]
	for start := s.start; len(ends) < len(scales); {
		for end := start + s.count; k < len(positions) && positions[k] < end; k++ {
			ligands[k] = uint32(positions[k] - start)
		}
		if k == len(positions) {
			break
		}
		scales[len(ends)] = s.scale
		ends = append(ends, int32(k-first))
		start += s.count
		s.start = start
	}
	s.used = k
	*p = piece{ligands[first:k], s.concentrations[first:k], ends}
	return nil
}
