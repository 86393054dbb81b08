package engine

import (
	"math"

	"odorcode/internal/check"
)

// Distinct gives samples of len(Sizes) parts. Part j has exactly Sizes[j]
// ligands, each at concentration 1, and no ligand is in a sample twice.
type Distinct struct{ Sizes []int }

func (d Distinct) shape(m *Matrix) (shape, error) {
	s := shape{parts: len(d.Sizes)}
	for _, size := range d.Sizes {
		if err := check.Between("size", size, 0, math.MaxInt); err != nil {
			return s, err
		}
		s.size += float64(size)
	}
	if m != nil && s.size > float64(m.ligands) {
		return s, check.That(false, "ligands", float64(m.ligands), "at least the "+check.Number(s.size)+" distinct ligands of a sample")
	}
	return s, checkParts(s.parts)
}

func checkParts(parts int) error { return check.Between("parts", parts, 1, 1<<16) }

type distinctSource struct {
	random *Random
	sizes  []int
	matrix *Matrix

	ligands        []uint32
	concentrations []float32
	part, dealt    int      // the current part, and its ligands so far
	isTaken        []uint64 // a bit for each ligand of the matrix
	taken          []uint32 // the bits that are set
}

func (d Distinct) source(m *Matrix, r *Random) source {
	s := &distinctSource{random: r, sizes: d.Sizes, matrix: m, ligands: make([]uint32, pieceSize), concentrations: ones(pieceSize)}
	if m != nil {
		s.isTaken = make([]uint64, m.ligands/64+1)
	}
	return s
}

// restart also begins each sample.
func (s *distinctSource) restart() {
	for _, ligand := range s.taken {
		s.isTaken[ligand/64] = 0
	}
	s.part, s.dealt, s.taken = 0, 0, s.taken[:0]
}

func (s *distinctSource) next(p *piece, scales []float64) error {
	k, ends := 0, p.ends[:0]
	for k < pieceSize && len(ends) < len(scales) {
		n := min(s.sizes[s.part]-s.dealt, pieceSize-k)
		if s.matrix != nil {
			s.pick(s.ligands[k : k+n])
		}
		k += n
		if s.dealt += n; s.dealt < s.sizes[s.part] {
			break
		}
		scales[len(ends)] = 1
		ends = append(ends, int32(k))
		if s.part, s.dealt = s.part+1, 0; s.part == len(s.sizes) {
			s.restart()
		}
	}
	*p = piece{s.ligands[:k], s.concentrations[:k], ends}
	return nil
}

// pick fills dst with ligands that the sample does not have yet.
func (s *distinctSource) pick(dst []uint32) {
	for k := 0; k < len(dst); {
		ligand := s.random.Scalar.Uint32N(uint32(s.matrix.ligands))
		if word, bit := &s.isTaken[ligand/64], uint64(1)<<(ligand%64); *word&bit == 0 {
			*word |= bit
			dst[k] = ligand
			k++
		}
	}
	s.taken = append(s.taken, dst...)
}
