package study

import (
	"context"
	"slices"

	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
)

// A pass is one run over the samples, shared by points that differ only in their rule.
type pass struct {
	*point  // the first of them
	model   simulate.Model
	rules   []encode.Rule
	options simulate.Options
}

// estimators hold, for each quantity that is an average over odors, how a pass
// gives the rows of each of its rules.
var estimators = map[Quantity]func(context.Context, pass) ([]rows, error){
	Activity:    estimateActivity,
	Counts:      estimateCounts,
	Excitations: estimateExcitations,
	Covariance:  estimateCovariance,
	Correlation: func(ctx context.Context, p pass) ([]rows, error) {
		return heading{"correlation", "mean Pearson correlation ρ", one}.single(simulate.Correlation(ctx, p.model, p.rules, p.options))
	},
	Information: func(ctx context.Context, p pass) ([]rows, error) {
		return informationHeading.single(simulate.Information(ctx, p.model, p.rules, p.options))
	},
	Distance: func(ctx context.Context, p pass) ([]rows, error) {
		return p.separations(simulate.Distance(ctx, p.model, p.rules, p.options))
	},
	Target: func(ctx context.Context, p pass) ([]rows, error) {
		return p.separations(simulate.Target(ctx, p.model, p.rules, p.Background.count(), p.Dilution.value(), p.options))
	},
	Overlap: func(ctx context.Context, p pass) ([]rows, error) {
		return p.separations(simulate.Overlap(ctx, p.model, p.rules, p.Size.count(), p.Shared.count(), p.options))
	},
}

// single gives each rule one row.
func (h heading) single(es []simulate.Estimate, err error) ([]rows, error) {
	return each(es, func(e simulate.Estimate) rows { return h.estimates(e) }), err
}

func estimateActivity(ctx context.Context, p pass) ([]rows, error) {
	if !p.PerChannel {
		return activityHeading.single(simulate.Activity(ctx, p.model, p.rules, p.options))
	}
	channels, err := simulate.Channels(ctx, p.model, p.rules, p.options)
	return each(channels, func(es []simulate.Estimate) rows {
		return append(p.channelColumns(1), activityHeading.estimates(es...)...)
	}), err
}

func estimateCounts(ctx context.Context, p pass) ([]rows, error) {
	counts, err := simulate.Counts(ctx, p.model, p.rules, p.options)
	return each(counts, func(es []simulate.Estimate) rows {
		active := heading{"active", "active channels", "channels"}.numbers(sequence(len(es), func(k int) int { return k })...)
		return append(rows{active}, probabilityHeading.estimates(es...)...)
	}), err
}

func estimateCovariance(ctx context.Context, p pass) ([]rows, error) {
	covariances, err := simulate.Covariance(ctx, p.model, p.rules, p.options)
	return each(covariances, func(es [][]simulate.Estimate) rows {
		n := len(es)
		other := rows{heading{"other", "channel m, counted from 1", one}.numbers(sequence(n*n, func(k int) int { return k%n + 1 })...)}
		if p.Matrix != nil {
			other = append(other, heading{"other_receptor", "name of receptor m", "text"}.text(slices.Repeat(p.Matrix.ReceptorNames(), n)...))
		}
		covariance := heading{"covariance", "covariance cov(aₙ, aₘ)", one}.estimates(slices.Concat(es...)...)
		return slices.Concat(p.channelColumns(n), other, covariance)
	}), err
}

func estimateExcitations(ctx context.Context, p pass) ([]rows, error) {
	width := p.BinWidth.value()
	bins := sequence(p.Bins.count(), func(k int) int { return k })
	edges := each(bins, func(k float64) float64 { return snap(k * width) }) // the last bin has no upper edge
	histograms, err := simulate.Excitations(ctx, p.model, edges, p.PerChannel, p.options)
	if err != nil {
		return nil, err
	}
	centres := slices.Repeat(each(bins, func(k float64) float64 { return snap((k + 0.5) * width) }), len(histograms))
	r := rows{heading{"excitation", "normalized excitation êₙ (bin centre; the last bin is open)", one}.numbers(centres...)}
	if p.PerChannel {
		r = append(p.channelColumns(len(bins)), r...)
	}
	var es []simulate.Estimate
	for _, h := range histograms {
		es = append(append(es, h.Bins...), h.Beyond)
	}
	return slices.Repeat([]rows{append(r, probabilityHeading.estimates(es...)...)}, len(p.rules)), nil
}

// separations gives each rule one row. Where the request speaks of noise, the
// row also has the distance between repeats of one odor, and the excess over it.
func (p pass) separations(separations []simulate.Separation, err error) ([]rows, error) {
	return each(separations, func(s simulate.Separation) rows {
		r := distanceHeading.estimates(s.Distance)
		if p.Noise == nil && p.AdditiveNoise == nil {
			return r
		}
		return slices.Insert(r, 2, slices.Concat(
			heading{"repeat", "distance between repeats of one odor", "channels"}.beside(s.Repeat),
			heading{"excess", "distance beyond that between repeats", "channels"}.beside(s.Excess))...)
	}), err
}
