package engine

import (
	"odorcode/internal/check"
	"odorcode/internal/simd"
)

// Exponential is other odors, with each concentration multiplied by an independent
// exponential number of mean 1.
type Exponential struct{ Of Odors }

func (x Exponential) shape(m *Matrix) (shape, error) { return x.Of.shape(m) }

func (x Exponential) source(m *Matrix, r *Random) source {
	return newVaried(x.Of.source(m, r), r, 1, (*simd.Stream).Exponentials)
}

// LogNormal is other odors, with each concentration multiplied by an independent
// log-normal number.
type LogNormal struct {
	Of            Odors
	Median, Width float64 // the latter is the standard deviation of the logarithm
}

func (l LogNormal) shape(m *Matrix) (shape, error) {
	s, err := l.Of.shape(m)
	return s, check.First(err, check.NonNegative("median", l.Median), check.Between("width", l.Width, 0, simd.MaxWidth))
}

func (l LogNormal) source(m *Matrix, r *Random) source {
	return newVaried(l.Of.source(m, r), r, l.Median, func(s *simd.Stream, dst []float32) { s.LogNormals(dst, l.Width) })
}

// variedSource multiplies another's concentrations by a scale and by random factors.
type variedSource struct {
	of     source
	random *Random
	scale  float64
	draw   func(*simd.Stream, []float32)

	stream         simd.Stream
	factors, given []float32
}

func newVaried(of source, r *Random, scale float64, draw func(*simd.Stream, []float32)) source {
	return &variedSource{
		of: of, random: r, scale: scale, draw: draw,
		factors: simd.Aligned[float32](drawSize), given: simd.Aligned[float32](drawSize),
	}
}

func (s *variedSource) restart() {
	s.random.branch(&s.stream)
	s.of.restart()
}

func (s *variedSource) next(p *piece, scales []float64) error {
	if err := s.of.next(p, scales); err != nil {
		return err
	}
	n := copy(s.given, p.concentrations)
	s.draw(&s.stream, s.factors[:simd.Padded(n)])
	simd.Product(s.factors[:simd.Padded(n)], s.given[:simd.Padded(n)])
	p.concentrations = s.factors[:n]
	for i := range p.ends {
		scales[i] *= s.scale
	}
	return nil
}
