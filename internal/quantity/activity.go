package quantity

import (
	"context"
	"math"

	"odorcode/internal/part"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

var activity = Quantity{
	Part:     part.Part{Name: "activity", Summary: "The mean activity of a channel"},
	Examples: []string{"--alpha 0:2.5:16", "--alpha 1.5,2,3 --size 1:3000:32:log --ligands 1e4 --method simulate", "--xi1 2 --per-channel", "--activity 0.1"},
	Columns:  "`activity`",
	Uses:     part.Everything, PerChannel: true,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		if !p.Has(perChannel) {
			return activityHeading.single(simulate.Activity(ctx, p.Model, p.Rules, p.Options))
		}
		channels, err := p.channels(ctx)
		return Each(channels, func(es []simulate.Estimate) Rows {
			return append(channelColumns(p.Circuit, 1), activityHeading.estimates(es...)...)
		}), err
	},
	Formula: func(f Formulas) (Rows, error) {
		if !f.Has(perChannel) {
			return f.either(activityHeading, f.approx.Activity, f.exact.Activity)
		}
		if f.Method == Approx {
			values, err := f.approx.Channels(f.alpha)
			return append(channelColumns(f.Circuit, 1), activityHeading.numbers(table.Value, values...)), err
		}
		results, err := f.exact.Channels(f.alpha)
		return append(channelColumns(f.Circuit, 1), activityHeading.exactly(results...)...), err
	},
}

// channels estimates each channel's activity. A channel that was balanced on as
// many training odors has their error too.
func (p Pass) channels(ctx context.Context) ([][]simulate.Estimate, error) {
	channels, err := simulate.Channels(ctx, p.Model, p.Rules, p.Options)
	for _, es := range channels {
		for n := 0; n < len(es) && p.Balanced; n++ {
			es[n].StdErr *= math.Sqrt2
		}
	}
	return channels, err
}
