package stage

import (
	"context"
	"errors"
	"math"
	"slices"

	"odorcode/internal/engine"
)

// A Sniff takes a batch of odors through a chain, on one thread. It runs kernels
// for as long as the stages have them, and the rest in float64.
type Sniff struct {
	path    *Path
	kernels []Kernel // of the first stages

	// Batch is the result if the kernels got to the end, and else nil.
	Batch *engine.Batch
	rows  []float64 // the result in float64; empty until it is needed
}

// NewSniff returns a sniff with buffers of its own.
func (c Chain) NewSniff() *Sniff {
	s := &Sniff{path: c.NewPath()}
	for _, stage := range c.Stages {
		b, ok := stage.(batched)
		if !ok {
			break
		}
		s.kernels = append(s.kernels, b.NewKernel())
	}
	return s
}

// Take sends linear excitations through the chain, and leaves them as they are.
func (s *Sniff) Take(ctx context.Context, b *engine.Batch, r *engine.Random) error {
	done := 0
	for _, kernel := range s.kernels {
		response := kernel(b, r)
		if response == nil {
			break
		}
		b, done = response, done+1
	}
	if s.Batch, s.rows = b, s.rows[:0]; done == len(s.path.Stages) {
		return nil
	}
	s.Batch, s.rows = nil, slices.Grow(s.rows, b.Len()*s.path.Channels())
	for i := range b.Len() {
		if err := inFloat64(s.path.Signals[done], b, i); err != nil {
			return err
		}
		if err := s.path.Follow(done, r.Scalar); err != nil {
			return err
		}
		if s.rows = append(s.rows, s.path.Last()...); ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// Signals returns the result in float64, odor after odor.
func (s *Sniff) Signals() ([]float64, error) {
	if b, channels := s.Batch, s.path.Channels(); len(s.rows) == 0 {
		s.rows = slices.Grow(s.rows, b.Len()*channels)[:b.Len()*channels]
		for i := range b.Len() {
			if err := inFloat64(s.rows[i*channels:], b, i); err != nil {
				return nil, err
			}
		}
	}
	return s.rows, nil
}

func inFloat64(dst []float64, b *engine.Batch, i int) error {
	scale := b.Scale(i)
	if !(scale*float64(b.Total(i)) <= math.MaxFloat64*1e-100) { // room for ξ or the noise
		return errors.New("the excitations overflow: scale the concentrations or the sensitivities down")
	}
	for n, x := range b.Row(i) {
		dst[n] = scale * float64(x)
	}
	return nil
}
