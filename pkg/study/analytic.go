package study

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"odorcode/internal/check"
	"odorcode/internal/random"
	"odorcode/pkg/approx"
	"odorcode/pkg/exact"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// checkAnalytic reports why Approx or Exact does not apply to the point.
func (pt *point) checkAnalytic(receptors receptor.Ensemble) error {
	covered := []Quantity{Activity, Information, Distance, Target, Overlap}
	for _, c := range []struct {
		beyond bool
		what   string
	}{
		{!slices.Contains(covered, pt.Quantity), string(pt.Quantity)},
		{pt.Matrix != nil, "--matrix"},
		{pt.Tune != "", "--tune"},
		{pt.FixedMatrix, "--fixed-matrix"},
		{pt.Rule != "global", "--rule " + pt.Rule},
		{pt.Susceptibility != nil, "--susceptibility"},
		{pt.Saturation.anyPositive(), "--saturation"},
		{pt.Noise.anyPositive(), "--noise"},
		{pt.AdditiveNoise.anyPositive(), "--additive-noise"},
		{pt.World == "blends" || pt.World == own, "--world " + pt.World},
		{pt.Concentrations == "exponential", "--concentrations exponential"},
		{pt.plan.pairs() && !pt.plan.paperPairs(), string(pt.Quantity) + " with another --world or other --concentrations"},
	} {
		if c.beyond {
			return check.Unsupported("--method %s does not apply to %s: use --method simulate", pt.Method, c.what)
		}
	}
	env, err := pt.environment()
	if err != nil || pt.Method == Approx {
		return err
	}
	if pt.plan.pairs() {
		return exact.SupportsPairs(receptors)
	}
	return exact.Model{Odors: env, Receptors: receptors}.Supports()
}

// environment returns the point's odors as independent ligands. In an ensemble
// all ligands are alike, so odors of a fixed size may as well have the same ones.
func (pt *point) environment() (*odor.Environment, error) {
	if pt.plan.pairs() || pt.World == "fixed-size" && pt.size() > 0 {
		mean, stdDev := pt.concentration()
		return odor.Uniform(int(pt.size()), pt.size(), mean, stdDev)
	}
	name := pt.World
	if name == "fixed-size" {
		name = "independent" // at size 0 they are the same
	}
	w, err := pt.world(name)
	env, _ := w.(*odor.Environment)
	return env, err
}

// analytic computes a point by Approx or Exact.
func (pt *point) analytic(ctx context.Context) (rows, error) {
	env, err := pt.environment()
	if err != nil {
		return nil, err
	}
	if pt.Draws > 0 {
		return pt.overDraws(ctx, env)
	}
	alpha, results, err := pt.evaluate(env, pt.seed())
	if err != nil {
		return nil, err
	}
	r := pt.results(results...)
	if pt.PerChannel {
		r = append(pt.channelColumns(1), r...)
	}
	return pt.solved(alpha, r), nil
}

// overDraws averages the point over draws of the factors ξ.
func (pt *point) overDraws(ctx context.Context, env *odor.Environment) (rows, error) {
	seeds := random.New(pt.seed(), "draws")
	alphas, values, worst := make([]float64, pt.Draws), make([]float64, pt.Draws), 0.0
	for d := range values {
		alpha, results, err := pt.evaluate(env, seeds.Uint64())
		if err := check.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		alphas[d], values[d], worst = alpha, results[0].Value, max(worst, results[0].Error)
	}
	mean, spread := stat.MeanStdDev(values, nil)
	r, h := pt.results(exact.Result{Value: mean, Error: worst, Resolved: mean > 0 || worst == 0}), pt.analyticHeading()
	r = slices.Insert(r, 1,
		h.stderr("stderr", spread/math.Sqrt(float64(pt.Draws))),
		heading{"spread", "standard deviation of " + h.name + " over the draws of ξ", h.unit}.numbers(spread))
	return pt.solved(stat.Mean(alphas, nil), r), nil
}

func (pt *point) analyticHeading() heading {
	switch pt.Quantity {
	case Activity:
		return activityHeading
	case Information:
		return boundHeading
	}
	return distanceHeading
}

// results returns the columns of computed values.
func (pt *point) results(results ...exact.Result) rows {
	h := pt.analyticHeading()
	r := rows{h.numbers(each(results, func(x exact.Result) float64 { return x.Value })...)}
	if pt.Method == Approx {
		return r
	}
	return append(r,
		heading{"error", "estimated numerical error of " + h.name, h.unit}.numbers(each(results, func(x exact.Result) float64 { return x.Error })...),
		h.upperBound(each(results, func(x exact.Result) float64 {
			if x.Resolved {
				return 0
			}
			return x.Error
		})))
}

// formulas are what both analytic methods offer, in values of their own type.
type formulas[V any] struct {
	alpha                           func(activity float64) (float64, error)
	activity, information, distance func(alpha float64) (V, error)
	channels                        func(alpha float64) ([]V, error)
	target                          func(r receptor.Ensemble, alpha float64, background int, dilution float64) (V, error)
	overlap                         func(r receptor.Ensemble, alpha float64, size, shared int) (V, error)
}

// evaluate returns α and the quantity, for the factors that seed draws.
func (pt *point) evaluate(env *odor.Environment, seed uint64) (float64, []exact.Result, error) {
	receptors, err := pt.ensemble(seed)
	if err != nil {
		return 0, nil, err
	}
	if pt.Method == Exact {
		m := exact.Model{Odors: env, Receptors: receptors}
		return formulas[exact.Result]{m.Alpha, m.Activity, m.InformationBound, m.Distance, m.Channels, exact.Target, exact.Overlap}.at(pt, receptors)
	}
	m := approx.Model{Odors: env, Receptors: receptors, AsPublished: pt.AsPublished}
	alpha, values, err := formulas[float64]{m.Alpha, m.Activity, m.Information, m.Distance, m.Channels, approx.Target, approx.Overlap}.at(pt, receptors)
	return alpha, each(values, func(v float64) exact.Result { return exact.Result{Value: v, Resolved: true} }), err
}

func (f formulas[V]) at(pt *point, receptors receptor.Ensemble) (alpha float64, values []V, err error) {
	alpha = pt.Alpha.value()
	if pt.Activity != nil {
		if alpha, err = f.alpha(pt.Activity.value()); err != nil {
			return 0, nil, err
		}
	}
	values = make([]V, 1)
	switch {
	case pt.PerChannel:
		values, err = f.channels(alpha)
	case pt.Quantity == Activity:
		values[0], err = f.activity(alpha)
	case pt.Quantity == Information:
		values[0], err = f.information(alpha)
	case pt.Quantity == Distance:
		values[0], err = f.distance(alpha)
	case pt.Quantity == Target:
		values[0], err = f.target(receptors, alpha, pt.Background.count(), pt.Dilution.value())
	default:
		values[0], err = f.overlap(receptors, alpha, pt.Size.count(), pt.Shared.count())
	}
	return alpha, values, err
}
