package quantity

import (
	"context"
	"slices"

	"odorcode/internal/part"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

var covariance = Quantity{
	Part:     part.Part{Name: "covariance", Summary: "The covariance of every two channels"},
	Examples: []string{"--receptors 4 --fixed-matrix"},
	Columns:  "`channel`, `other`, `covariance`",
	Uses:     part.Everything,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		covariances, err := simulate.Covariance(ctx, p.Model, p.Rules, p.Options)
		return Each(covariances, func(es [][]simulate.Estimate) Rows {
			n := len(es)
			other := Rows{heading{"other", "channel m, counted from 1", one}.numbers(table.Index, sequence(n*n, func(k int) int { return k%n + 1 })...)}
			if names := p.ChannelNames(); names != nil {
				other = append(other, heading{"other_receptor", "name of receptor m", "text"}.text(table.Index, slices.Repeat(names, n)...))
			}
			covariance := heading{"covariance", "covariance cov(aₙ, aₘ)", one}.estimates(slices.Concat(es...)...)
			return slices.Concat(channelColumns(p.Circuit, n), other, covariance)
		}), err
	},
}
