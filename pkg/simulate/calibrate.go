package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"odorcode/internal/check"
	"odorcode/pkg/encode"
)

const (
	largestParameter = 1e150
	pilotSamples     = 512
	probes           = 7    // new values of x in a pass
	nearEnough       = 0.01 // relative distance from the wanted activity at which a side of a jump will do
	narrowest        = 1e-9 // relative width at which a bracket is taken for a jump
)

// Calibrate returns the x at which the rule family(x) has the wanted mean
// activity. The activity must fall as x grows from 0, as it does with the α of
// [encode.Global] or the threshold of [encode.Fixed].
//
// With the same options, [Activity] then gives the wanted value to well within
// its standard error. Where the activity jumps, as it does if few odors make up
// much of the world, it is within 1%. An activity that no x gives is an error.
func Calibrate(ctx context.Context, m Model, family func(x float64) encode.Rule, activity float64, opt Options) (x float64, err error) {
	if family == nil {
		return 0, errors.New("there is no family of rules to calibrate")
	}
	if err := check.First(check.Inside("activity", activity, 0, 1), check.Between("samples", opt.Samples, 1, maxSamples)); err != nil {
		return 0, err
	}
	opt.Share = nil
	s := search{ctx: ctx, model: m, family: family, wanted: activity, options: opt}
	grid := []float64{0, 1e-6, 0.1, 0.5, 1, 1.5, 2, 4, 100, 1e6, largestParameter}

	// A few samples find the neighbourhood, so that all of them need few passes.
	if pilot := s; opt.Samples > 4*pilotSamples {
		pilot.options.Samples, pilot.options.Progress = pilotSamples, nil
		x, err := pilot.solve(grid)
		if _, unreachable := errors.AsType[*check.Error](err); err != nil && !unreachable {
			return 0, err
		}
		if x > 0 {
			grid = []float64{0, x / 2, x / 1.1, x / 1.03, x / 1.01, x, x * 1.01, x * 1.03, x * 1.1, x * 2, 4 * largestParameter}
		}
	}
	if x, err = s.solve(grid); err == nil && opt.Progress != nil {
		opt.Progress(1)
	}
	return x, err
}

type search struct {
	ctx     context.Context
	model   Model
	family  func(x float64) encode.Rule
	wanted  float64
	options Options
}

// A probe is the activity at one x. All probes of a search see the same odors.
type probe struct {
	x float64
	Estimate
}

// solve starts from a rising grid, and narrows the interval in which the
// activity crosses the wanted one until a straight line will do.
func (s search) solve(grid []float64) (float64, error) {
	probed, err := s.probe(grid, 0)
	if err != nil {
		return 0, err
	}
	highest, lowest := probed[0].Value, probed[len(probed)-1].Value
	if s.wanted > highest || s.wanted < lowest {
		valid := fmt.Sprintf("from %.6g to %.6g, which is what this rule reaches with these odors", lowest, highest)
		return 0, check.That(false, "activity", s.wanted, valid)
	}
	for pass := 1; ; pass++ {
		i := slices.IndexFunc(probed, func(p probe) bool { return p.Value <= s.wanted })
		if probed[i].Value == s.wanted {
			return probed[i].x, nil
		}
		low, high := probed[i-1], probed[i]
		drop := low.Value - high.Value
		if high.x <= 1.1*low.x && drop <= 2*min(low.StdErr, high.StdErr) {
			return low.x + (high.x-low.x)*(low.Value-s.wanted)/drop, nil
		}
		if high.x-low.x <= max(narrowest*high.x, 1/largestParameter) {
			return s.settle(low, high)
		}
		inner, err := s.probe(between(low.x, high.x), pass)
		if err != nil {
			return 0, err
		}
		probed = slices.Concat([]probe{low}, inner, []probe{high})
	}
}

// settle takes the nearer side of a jump in the activity, if it is near enough.
func (s search) settle(low, high probe) (float64, error) {
	nearer := high
	if low.Value-s.wanted < s.wanted-high.Value {
		nearer = low
	}
	if nearer.Value > 0 && math.Abs(nearer.Value-s.wanted) <= max(nearer.StdErr, nearEnough*s.wanted) {
		return nearer.x, nil
	}
	valid := fmt.Sprintf("outside the jump from %.6g to %.6g that this rule makes at %.6g in %d samples",
		low.Value, high.Value, high.x, s.options.Samples)
	return 0, check.That(false, "activity", s.wanted, valid)
}

// between spaces values evenly in their bits, which is about evenly in the
// logarithm over a wide interval, and evenly over a narrow one.
func between(low, high float64) []float64 {
	from, to := math.Float64bits(low), math.Float64bits(high)
	grid := make([]float64, probes)
	for i := range grid {
		grid[i] = math.Float64frombits(from + (to-from)/(probes+1)*uint64(i+1))
	}
	return grid
}

// probe makes one pass, which counts as half of the progress that is left.
func (s search) probe(grid []float64, pass int) (probed []probe, err error) {
	rules, err := s.rules(grid)
	if err != nil {
		return nil, err
	}
	opt := s.options
	if report := opt.Progress; report != nil {
		opt.Progress = func(fraction float64) { report(1 - math.Ldexp(1-fraction/2, -pass)) }
	}
	activities, err := Activity(s.ctx, s.model, rules, opt)
	for i, a := range activities {
		probed = append(probed, probe{grid[i], a})
	}
	return probed, err
}

func (s search) rules(grid []float64) (rules []encode.Rule, err error) {
	defer check.Blame(&err, "the family of rules", s.family)
	for _, x := range grid {
		rules = append(rules, s.family(x))
	}
	return rules, nil
}
