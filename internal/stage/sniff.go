package stage

import (
	"context"
	"errors"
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
	if b.Overflows() {
		return errOverflow
	}
	for i := range b.Len() {
		copy(s.path.Signals[done], b.Signal(i))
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
	if b := s.Batch; len(s.rows) == 0 {
		if b.Overflows() {
			return nil, errOverflow
		}
		s.rows = slices.Grow(s.rows, b.Len()*s.path.Channels())
		for i := range b.Len() {
			s.rows = append(s.rows, b.Signal(i)...)
		}
	}
	return s.rows, nil
}

var errOverflow = errors.New("the excitations overflow: scale the concentrations or the sensitivities down")
