package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"odorcode/internal/shard"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
	"odorcode/pkg/tune"
)

// maxCalibration is the most samples that solving for an activity takes. The
// row's value is then estimated, from all samples, at the strength in the row.
const maxCalibration = 1_000_000

// simulated computes points that share a pass.
func simulated(ctx context.Context, points []*point, options simulate.Options) ([]rows, error) {
	first := points[0]
	options.Samples, options.Seed = int64(first.Samples.value()), first.seed()
	model, err := first.model()
	if err != nil {
		return nil, err
	}
	// Each step of preparation takes about as long as the pass itself.
	steps := stages{report: options.Progress, left: 1}
	for _, pt := range points {
		steps.left += pt.preparations()
	}
	arrays := make([]array, len(points))
	for k, pt := range points {
		if arrays[k], err = pt.prepare(ctx, model, options, &steps); err != nil {
			return nil, err
		}
	}
	p := pass{first, arrays[0].model, each(arrays, func(a array) encode.Rule { return a.rule }), steps.next(options)}
	results := make([]rows, 1)
	switch first.Quantity {
	case Tuning:
		results[0], err = p.tuningRows(ctx, arrays[0])
	case Optimum:
		results[0] = p.optimumRows(arrays[0].optimum)
	case Sensitivities:
		results[0], err = p.matrixRows()
	default:
		results, err = estimators[first.Quantity](ctx, p)
	}
	if err != nil {
		return nil, err
	}
	for k, pt := range points {
		if pt.Tune != "" || pt.Activity != nil {
			results[k] = results[k].noted(arrays[k].note)
		}
		results[k] = pt.solved(arrays[k].strength, results[k])
	}
	return results, nil
}

// stages shares one progress report among steps of equal length.
type stages struct {
	report     func(float64)
	done, left int
}

func (s *stages) next(options simulate.Options) simulate.Options {
	done, total := float64(s.done), float64(s.done+s.left)
	s.done, s.left = s.done+1, s.left-1
	options.Progress = func(fraction float64) { s.report((done + fraction) / total) }
	return options
}

// preparations returns the number of steps that prepare takes.
func (pt *point) preparations() int {
	if pt.Activity == nil {
		return pt.rounds()
	}
	return 1 + 2*pt.rounds()
}

// rounds returns how often the array is tuned. Balancing moves the strength
// that gives a wanted activity, and that upsets the balance a little.
func (pt *point) rounds() int {
	switch {
	case pt.Tune == "":
		return 0
	case pt.Activity != nil && slices.Contains(Tuning.tunings(), pt.Tune):
		return 2
	}
	return 1
}

// An array is a point's receptors and rule once they are calibrated and tuned.
type array struct {
	model    simulate.Model
	rule     encode.Rule
	strength float64

	untuned *array
	optimum tune.Optimum
	note    string // on a tuning or calibration that fell short
}

// prepare calibrates and tunes the point's array.
func (pt *point) prepare(ctx context.Context, model simulate.Model, options simulate.Options, steps *stages) (array, error) {
	untuned, err := pt.calibrate(ctx, model, options, steps)
	a := untuned
	for round := 0; round < pt.rounds() && err == nil; round++ {
		a, err = pt.tuned(ctx, a, options, steps)
	}
	a.untuned = &untuned
	return a, err
}

// tuned returns the array tuned for its rule, and calibrated again.
func (pt *point) tuned(ctx context.Context, a array, options simulate.Options, steps *stages) (_ array, err error) {
	model, tuned, optimum, note := a.model, *pt, tune.Optimum{}, ""
	switch pt.Tune {
	case "factors":
		model.Receptors.Factors, err = tune.Factors(ctx, model, a.rule, steps.next(options))
	case "susceptibilities":
		tuned.Susceptibility, err = tune.Susceptibilities(ctx, model, a.strength, steps.next(options))
	default:
		task := pt.task()
		if pt.Activity != nil {
			task = tune.AtEqualActivity(task)
		}
		optimum, err = tune.Optimize(ctx, model, a.rule, task, steps.next(options))
		if optimum.Gain.Value == 0 && pt.Quantity != Optimum { // whose rows have the note anyway
			note = optimum.Gain.Note
		}
		model.Matrix, model.FixedMatrix = optimum.Matrix, false
	}
	if errors.Is(err, tune.ErrUnbalanced) {
		note = err.Error()
	} else if err != nil {
		return a, fmt.Errorf("--tune %s: %w", pt.Tune, err)
	}
	a, err = tuned.calibrate(ctx, model, options, steps)
	a.optimum, a.note = optimum, joinNotes(note, a.note)
	return a, err
}

// task returns what a matrix is optimised for. To discriminate is to tell apart
// the point's pair or, if it has none, two odors of its size that share half their ligands.
func (pt *point) task() tune.Task {
	switch {
	case pt.Tune == "information":
		return tune.Information{}
	case pt.Quantity == Target:
		return tune.Detection{Background: pt.Background.count(), Dilution: pt.Dilution.value()}
	case pt.Quantity == Overlap:
		return tune.Discrimination{Size: pt.Size.count(), Shared: pt.Shared.count()}
	}
	size := max(1, int(math.Round(pt.size())))
	return tune.Discrimination{Size: size, Shared: size / 2}
}

// calibrate returns the array with the point's strength, given or solved for.
func (pt *point) calibrate(ctx context.Context, model simulate.Model, options simulate.Options, steps *stages) (a array, err error) {
	a = array{model: model, strength: pt.strength()}
	if pt.Activity != nil {
		options = steps.next(options)
		options.Samples = min(options.Samples, maxCalibration)
		a.strength, a.note, err = pt.solve(ctx, model, options)
	}
	a.rule = pt.rule(a.strength)
	return a, err
}

func (pt *point) solve(ctx context.Context, model simulate.Model, options simulate.Options) (strength float64, note string, err error) {
	if pt.plan.pairs() && pt.World == "independent" { // the odors of a pair have an exact size
		if model.Odors, err = pt.world("fixed-size"); err != nil {
			return 0, "", err
		}
	}
	if pt.Rule == "primacy" {
		return pt.solveWinners(shard.Whole(ctx), model, options)
	}
	strength, err = simulate.Calibrate(ctx, model, pt.rule, pt.Activity.value(), options)
	return strength, "", err
}

// solveWinners finds a whole number of winners for the wanted activity, and notes
// if that misses it. Odors that excite too few channels to fill them call for more.
func (pt *point) solveWinners(ctx context.Context, model simulate.Model, options simulate.Options) (winners float64, note string, err error) {
	wanted := pt.Activity.value()
	whole := func(k float64) float64 { return min(max(math.Round(k), 1), pt.channels()) }
	winners = whole(wanted * pt.channels())
	for {
		found, err := simulate.Activity(ctx, model, []encode.Rule{pt.rule(winners)}, options)
		if err != nil {
			return 0, "", err
		}
		activity := found[0]
		if more := whole(winners * wanted / activity.Value); more > winners {
			winners, options.Progress = more, nil
			continue
		}
		if math.Abs(activity.Value-wanted) > max(0.01*wanted, 2*activity.StdErr) {
			note = fmt.Sprintf("primacy with K = %.0f has the activity %.3g, not %g", winners, activity.Value, wanted)
		}
		return winners, note, nil
	}
}

// tuningRows give what was tuned, and each channel's activity before and after.
func (p pass) tuningRows(ctx context.Context, a array) (rows, error) {
	before, err := simulate.Channels(ctx, a.untuned.model, []encode.Rule{a.untuned.rule}, p.options)
	if err != nil {
		return nil, err
	}
	after, err := simulate.Channels(ctx, p.model, p.rules, p.options)
	if err != nil {
		return nil, err
	}
	tuned := xiHeading.numbers(p.model.Receptors.Factors...)
	if global, ok := a.rule.(encode.Global); ok && p.Tune == "susceptibilities" {
		tuned = heading{"susceptibility", "susceptibility to inhibition", one}.numbers(global.Susceptibility...)
	}
	return slices.Concat(p.channelColumns(1), rows{tuned},
		heading{"before", "activity before tuning", activityHeading.unit}.beside(before[0]...),
		activityHeading.estimates(after[0]...)), nil
}

func (p pass) optimumRows(o tune.Optimum) rows {
	h := informationHeading
	if p.Tune == "discrimination" {
		h = distanceHeading
	}
	return slices.Concat(
		heading{"before", h.description + " with the starting matrix", h.unit}.beside(o.Before),
		heading{"after", h.description + " with the optimised matrix", h.unit}.beside(o.After),
		heading{"improvement", "gain on odors that the optimiser never saw", h.unit}.estimates(o.Gain))
}

// matrixRows list the matrix, factors included, as a long table.
func (p pass) matrixRows() (_ rows, err error) {
	const limit = 10_000_000
	if entries := p.ligands() * p.channels(); entries > limit {
		return nil, fmt.Errorf("a matrix is listed up to %d entries, but --receptors times --ligands is %.0f", limit, entries)
	}
	if p.model.Saturation > 0 && p.model.Receptors.Factors != nil {
		return nil, errors.New("with --saturation the factors ξ cannot be folded into a matrix: the command tune lists them, for --xi")
	}
	m := p.model.Matrix
	if m == nil {
		unscaled := p.model.Receptors
		unscaled.Factors = nil
		if m, err = unscaled.Draw(int(p.ligands()), p.seed()); err != nil {
			return nil, err
		}
	}
	if m, err = m.Scaled(p.model.Receptors.Factors); err != nil {
		return nil, err
	}
	var ligands []string
	var values []float64
	for i, name := range m.LigandNames() {
		ligands = append(ligands, slices.Repeat([]string{name}, m.Receptors())...)
		values = append(values, m.Row(i)...)
	}
	return rows{
		heading{"ligand", "name of the ligand", "text"}.text(ligands...),
		receptorHeading.text(slices.Repeat(m.ReceptorNames(), m.Ligands())...),
		heading{"sensitivity", "sensitivity Sₙᵢ", "excitation/concentration"}.numbers(values...),
	}, nil
}
