package quantity

import (
	"context"
	"slices"

	"odorcode/internal/circuit"
	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

var tuning = Quantity{
	Part:     part.Part{Name: "tune", Summary: "The factors or susceptibilities that make all channels equally active"},
	Examples: []string{"--fixed-matrix", "--xi-variance 0.3 --tune susceptibilities"},
	Columns:  "`channel`, `xi` or `susceptibility`, `before`, `activity`",
	Uses:     part.Everything, Choices: []part.Slot{circuit.Tunings.Among("factors", "susceptibilities")}, OfOneArray: true,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		untuned, err := p.Unadjusted()
		if err != nil {
			return nil, err
		}
		before, err := simulate.Channels(ctx, untuned.Model, []encode.Rule{untuned.Rule}, p.Options)
		if err != nil {
			return nil, err
		}
		after, err := p.channels(ctx)
		if err != nil {
			return nil, err
		}
		tuned := xiHeading.numbers(table.Detail, p.Factors...)
		if p.Susceptibility != nil {
			tuned = heading{"susceptibility", "susceptibility to inhibition", one}.numbers(table.Detail, p.Susceptibility...)
		}
		return []Rows{slices.Concat(channelColumns(p.Circuit, 1), Rows{tuned},
			heading{"before", "activity before tuning", activityHeading.unit}.beside(before[0]...),
			activityHeading.estimates(after[0]...))}, nil
	},
}
