package quantity

import (
	"context"

	"odorcode/internal/part"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

var counts = Quantity{
	Part:     part.Part{Name: "counts", Summary: "How many channels are active"},
	Examples: []string{"--alpha 1.4", "--fixed-matrix --samples 1e6 --out counts.arrow"},
	Columns:  "`active`, `probability`",
	Uses:     part.Everything, Histogram: true,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		counts, err := simulate.Counts(ctx, p.Model, p.Rules, p.Options)
		return Each(counts, func(es []simulate.Estimate) Rows {
			active := heading{"active", "active channels", "channels"}.numbers(table.Index, sequence(len(es), func(k int) int { return k })...)
			return append(Rows{active}, probabilityHeading.estimates(es...)...)
		}), err
	},
}
