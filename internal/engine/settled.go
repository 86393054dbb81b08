package engine

import (
	"math"

	"odorcode/internal/check"
	"odorcode/internal/simd"
)

// A Settlement decides whether an odor has a ligand, and at which log-normal concentration.
type Settlement struct {
	Ligand        int
	Median, Width float64 // a median of 0 leaves the ligand out
}

// Settled is other odors on a fixed matrix, to which the settlements apply in turn.
// Their medians must be of the size of those odors' concentrations.
type Settled struct {
	Of    Odors
	Turns []Settlement
	First func(block uint64) int // the turn of a block's first odor
}

func (s Settled) shape(m *Matrix) (shape, error) {
	shape, err := s.Of.shape(m)
	shape.size++
	for _, turn := range s.Turns {
		err = check.First(err, check.Between("target", turn.Ligand, 0, m.ligands-1), check.Between("width", turn.Width, 0, simd.MaxWidth))
	}
	return shape, err
}

type settledSource struct {
	Settled
	of     source
	random *Random
	turn   int

	ligands        []uint32
	concentrations []float32
}

func (s Settled) source(m *Matrix, r *Random) source {
	return &settledSource{Settled: s, of: s.Of.source(m, r), random: r}
}

func (s *settledSource) restart() {
	s.turn = s.First(s.random.block)
	s.of.restart()
}

// next empties the settled ligand where it was drawn, and adds it at the odor's end.
func (s *settledSource) next(p *piece, scales []float64) error {
	if err := s.of.next(p, scales); err != nil {
		return err
	}
	s.ligands, s.concentrations = s.ligands[:0], s.concentrations[:0]
	from := 0
	for i, end := range p.ends {
		s.copyWithout(p, from, int(end))
		if turn := s.Turns[s.turn]; turn.Median > 0 {
			concentration := turn.Median / scales[i] * math.Exp(turn.Width*s.random.Scalar.NormFloat64())
			s.ligands, s.concentrations = append(s.ligands, uint32(turn.Ligand)), append(s.concentrations, float32(concentration))
		}
		from, p.ends[i], s.turn = int(end), int32(len(s.ligands)), (s.turn+1)%len(s.Turns)
	}
	s.copyWithout(p, from, len(p.ligands))
	p.ligands, p.concentrations = s.ligands, s.concentrations
	return nil
}

func (s *settledSource) copyWithout(p *piece, from, to int) {
	start, settled := len(s.ligands), uint32(s.Turns[s.turn].Ligand)
	s.ligands, s.concentrations = append(s.ligands, p.ligands[from:to]...), append(s.concentrations, p.concentrations[from:to]...)
	for k, ligand := range s.ligands[start:] {
		if ligand == settled {
			s.concentrations[start+k] = 0
		}
	}
}
