package quantity

import (
	"context"
	"slices"

	"odorcode/internal/numeric"
	"odorcode/internal/part"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

var excitations = Quantity{
	Part: part.Part{Name: "excitations", Summary: "The histogram of the normalized excitations", Parameters: []part.Parameter{
		{Name: "bins", Meaning: "bins of the histogram", Help: "the last is open", Range: part.Whole(2, 1e4), Default: part.Is(100), Estimation: true},
		{Name: "bin-width", Meaning: "width of a bin", Help: "in units of the mean over the channels", Range: part.Positive, Default: part.Is(0.05), Estimation: true},
	}},
	Examples: []string{"--size 8,64", "--xi1 2 --per-channel --bins 40 --bin-width 0.1"},
	Columns:  "`excitation` (the centre of the bin), `probability`",
	Uses:     part.Everything &^ part.Code, PerChannel: true, Histogram: true,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		width, bins := p.Number("bin-width"), sequence(p.Count("bins"), func(k int) int { return k })
		edges := Each(bins, func(k float64) float64 { return numeric.Snap(k * width) }) // the last bin has no upper edge
		histograms, err := simulate.Excitations(ctx, p.Model, edges, p.Has(perChannel), p.Options)
		if histograms == nil {
			return nil, err
		}
		centres := slices.Repeat(Each(bins, func(k float64) float64 { return numeric.Snap((k + 0.5) * width) }), len(histograms))
		r := Rows{heading{"excitation", "normalized excitation êₙ (bin centre; the last bin is open)", one}.numbers(table.Index, centres...)}
		if p.Has(perChannel) {
			r = append(channelColumns(p.Circuit, len(bins)), r...)
		}
		var es []simulate.Estimate
		for _, h := range histograms {
			es = append(append(es, h.Bins...), h.Beyond)
		}
		return p.forEachRule(append(r, probabilityHeading.estimates(es...)...)), nil
	},
}
