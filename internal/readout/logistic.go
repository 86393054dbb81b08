package readout

import (
	"context"
	"fmt"
	"math"
	"math/bits"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"odorcode/internal/check"
	"odorcode/internal/engine"
	"odorcode/pkg/encode"
)

// settled is the slope of the summed loss, by any weight, at which training ends.
// The penalty keeps the weights about as near to their optimum.
const settled = 1e-3

// curvature stands for that of one trial's loss, which is at most ¼ and far less once
// the trial is learnt. It affects the number of steps, and not where they lead.
const curvature = 0.01

// Logistic has the w and b that minimise the summed log loss plus ½‖w‖².
func Logistic(ctx context.Context, t Trials) (Linear, error) {
	l, err := newLogLoss(t)
	if err != nil {
		return Linear{}, err
	}
	result, err := optimize.Minimize(optimize.Problem{
		Func: l.visit,
		Grad: func(dst, x []float64) { l.visit(x); copy(dst, l.gradient) },
		Status: func() (optimize.Status, error) {
			if l.at != nil && l.steepest <= settled {
				return optimize.GradientThreshold, nil
			}
			return optimize.NotTerminated, ctx.Err()
		},
	}, make([]float64, t.Channels+1), &optimize.Settings{MajorIterations: 10_000},
		&optimize.LBFGS{Store: 8, Linesearcher: &optimize.MoreThuente{DecreaseFactor: 1e-4, CurvatureFactor: 0.9}})
	if result == nil || ctx.Err() != nil {
		return Linear{}, check.First(ctx.Err(), err)
	}
	// With very many trials, rounding ends the descent before the slope is settled.
	if !(l.steepest <= settled) {
		if loss := l.visit(result.X); !(l.steepest <= settled*max(1, loss/100)) {
			return Linear{}, fmt.Errorf("the logistic readout did not converge (%v)", result.Status)
		}
	}
	return l.Linear, nil
}

// A logLoss is that of some trials, with its penalty.
//
// The optimiser sees it in coordinates in which it is about equally curved in all
// directions, and so needs far fewer steps: each weight in a unit of its own, and
// last, in place of the bias, the drive of the mean code.
type logLoss struct {
	active [][]uint32 // the channels of each trial
	mean   []float64  // code
	units  []float64  // of the coordinates

	// At the last visit.
	Linear
	at, gradient   []float64
	loss, steepest float64 // the latter by a weight or the bias
	margins, odds  []float64
}

func newLogLoss(t Trials) (*logLoss, error) {
	count := encode.Code(t.Codes).Count()
	if err := engine.CheckMemory("listing the active channels of --training", 4*float64(count)); err != nil {
		return nil, err
	}
	l := &logLoss{mean: make([]float64, t.Channels), gradient: make([]float64, t.Channels+1)}
	list := make([]uint32, 0, count)
	for code := range t.all {
		for w, word := range code {
			for ; word != 0; word &= word - 1 {
				list = append(list, uint32(64*w+bits.TrailingZeros64(word)))
			}
		}
		addTo(l.mean, code, 1)
		l.active, list = append(l.active, list), list[len(list):]
	}
	trials := float64(len(l.active))
	floats.Scale(1/trials, l.mean)
	for _, p := range l.mean {
		l.units = append(l.units, 1/math.Sqrt(1+float64(curvature*trials*p*(1-p))))
	}
	l.units = append(l.units, 1/math.Sqrt(curvature*trials))
	l.Weights, l.margins, l.odds = make([]float64, t.Channels), make([]float64, len(l.active)), make([]float64, len(l.active))
	return l, nil
}

// visit returns the loss, and keeps its gradient, as gonum asks for the two in turn.
func (l *logLoss) visit(x []float64) float64 {
	if floats.Equal(x, l.at) {
		return l.loss
	}
	l.at = append(l.at[:0], x...)
	last := len(l.Weights)
	l.Bias, l.loss = x[last]*l.units[last], 0
	for n, p := range l.mean {
		w := x[n] * l.units[n]
		l.Weights[n], l.gradient[n] = w, w
		l.Bias -= float64(w * p)
		l.loss += float64(w*w) / 2
	}
	byBias := l.addTrials()
	l.gradient[last] = byBias
	l.steepest = math.Abs(byBias)
	for n, p := range l.mean {
		l.steepest = max(l.steepest, math.Abs(l.gradient[n]))
		l.gradient[n] -= float64(p * byBias)
	}
	floats.Mul(l.gradient, l.units)
	return l.loss
}

// addTrials adds to the loss and to its slopes by the weights, and returns its slope by the bias.
func (l *logLoss) addTrials() (byBias float64) {
	sign := func(trial int) float64 { return float64(trial%2*2 - 1) }
	for k, active := range l.active {
		l.margins[k] = sign(k) * (l.Bias + sumAt(l.Weights, active))
	}
	for k, margin := range l.margins {
		l.odds[k] = math.Exp(-math.Abs(margin))
	}
	product := 1.0 // saves most of the logarithms
	for k, odds := range l.odds {
		if product *= 1 + odds; product > 1e100 {
			l.loss, product = l.loss+math.Log(product), 1
		}
		miss := odds / (1 + odds) // the probability that the readout gives to the wrong answer
		if margin := l.margins[k]; margin < 0 {
			l.loss, miss = l.loss-margin, 1-miss
		}
		addAt(l.gradient, l.active[k], -sign(k)*miss)
		byBias -= sign(k) * miss
	}
	l.loss += math.Log(product)
	return byBias
}

// sumAt keeps four sums, so that an addition need not wait for the one before.
func sumAt(x []float64, places []uint32) float64 {
	var a, b, c, d float64
	k := 0
	for ; k < len(places)-3; k += 4 {
		a, b, c, d = a+x[places[k]], b+x[places[k+1]], c+x[places[k+2]], d+x[places[k+3]]
	}
	for _, n := range places[k:] {
		a += x[n]
	}
	return a + b + (c + d)
}

func addAt(x []float64, places []uint32, term float64) {
	k := 0
	for ; k < len(places)-3; k += 4 {
		x[places[k]] += term
		x[places[k+1]] += term
		x[places[k+2]] += term
		x[places[k+3]] += term
	}
	for _, n := range places[k:] {
		x[n] += term
	}
}
