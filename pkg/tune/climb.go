package tune

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"odorcode/internal/check"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

// The surrogate is sharpened in stages: β is 8, 16 and 32. A soft code can lead
// astray, so a second climb begins afresh, with 32 and 64.
var stages = []struct {
	squarings int
	afresh    bool
}{{3, true}, {4, false}, {5, false}, {5, true}, {6, false}}

const iterations = 16 // in a stage

// best climbs through the stages. Of the matrices at their ends and the one at
// the start, it returns that whose real code scores highest.
func (s *surrogate) best(ctx context.Context, progress func(float64), realScore func(*receptor.Matrix) (simulate.Estimate, error)) (*receptor.Matrix, error) {
	best, parameters := s.start, make([]float64, len(s.matrix))
	highest, err := realScore(best)
	if err != nil {
		return nil, err
	}
	for i, stage := range stages {
		if s.squarings = stage.squarings; stage.afresh {
			clear(parameters)
		}
		matrix, err := s.climb(ctx, parameters)
		if err != nil {
			return nil, err
		}
		score, err := realScore(matrix)
		if err != nil {
			return nil, err
		}
		if score.Value > highest.Value {
			best, highest = matrix, score
		}
		if progress != nil {
			progress(float64(i+1) / float64(len(stages)))
		}
	}
	return best, nil
}

// climb improves the parameters in place, and returns their matrix.
func (s *surrogate) climb(ctx context.Context, parameters []float64) (*receptor.Matrix, error) {
	// A failed line search means that no step helps any more. The best point still stands.
	result, err := optimize.Minimize(s.problem(ctx), parameters,
		&optimize.Settings{MajorIterations: iterations, FuncEvaluations: 3 * iterations},
		&optimize.LBFGS{Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9}})
	if result == nil || ctx.Err() != nil {
		return nil, check.First(ctx.Err(), err)
	}
	if result.F < math.Inf(1) {
		copy(parameters, result.X)
	}
	s.setMatrix(parameters)
	return receptor.NewMatrix(s.start.LigandNames(), s.start.ReceptorNames(), slices.Clone(s.matrix))
}

// problem is to minimise the negative score. One evaluation serves both the
// value and the gradient, which gonum asks for in turn.
func (s *surrogate) problem(ctx context.Context) optimize.Problem {
	var at []float64
	value, gradient := 0.0, make([]float64, len(s.matrix))
	visit := func(x []float64) float64 {
		if !slices.Equal(x, at) {
			at, value = append(at[:0], x...), s.evaluate(x, gradient)
		}
		return -value
	}
	return optimize.Problem{
		Func: visit,
		Grad: func(dst, x []float64) {
			visit(x)
			floats.ScaleTo(dst, -1, gradient)
		},
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}
}
