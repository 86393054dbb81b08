package figure

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"

	"odorcode/pkg/table"
)

// Raster shows a table of codes, as study.Codes gives it: a row for each odor,
// a column for each channel in its order, and a mark where the channel is active.
// Of more than 300 channels, each column shows the active share of a few neighbours.
func Raster(t *table.Table) *Panel { return raster(t, HeatSpec{}) }

// codeColumn returns the index of the table's lists of channels, or -1.
func codeColumn(t *table.Table) int {
	return slices.IndexFunc(t.Columns, func(c table.Column) bool { return c.Lists != nil })
}

func raster(t *table.Table, spec HeatSpec) *Panel {
	p := New("Channel", "")
	if t == nil || codeColumn(t) < 0 {
		return p.fail(errors.New("a raster needs a table with lists of active channels, as study.Codes gives"))
	}
	if _, err := table.New(t.Columns...); err != nil {
		return p.fail(err)
	}
	codes := t.Columns[codeColumn(t)]
	channels := codes.Categories
	if channels == nil {
		channels, p.X.Label.Text = everActive(codes), "Channels that are ever active"
	}
	const mostColumns = 300 // so that each is wider than a pixel
	pool := max(1, (len(channels)+mostColumns-1)/mostColumns)
	shares, err := activeShares(codes.Lists, channels, pool)
	if err != nil {
		return p.fail(err)
	}
	h := &heat{spec: HeatSpec{Z: fmt.Sprintf("Active share of %d channels", pool), Color: spec.Color, NoBar: spec.NoBar},
		at: func(row, column int) float64 { return shares[row][column] }}
	if h.spec.Color == nil {
		h.spec.Color = Blue
	}
	if pool == 1 {
		h.spec.Max, h.spec.NoBar = 1, true
	}
	if pool == 1 && !numbered(channels) {
		h.x = nameAxis(&p.X, channels)
	} else {
		for first := 0; first < len(channels)+pool; first += pool {
			h.x = append(h.x, float64(min(first, len(channels)))+0.5)
		}
	}
	p.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	h.y = nameAxis(&p.Y, rowNames(t, codes.Name))
	return p.addEntries(h)
}

// everActive stands in for the channels where a table does not list them all. It puts R2 before R10.
func everActive(codes table.Column) []string {
	return slices.Compact(slices.SortedFunc(slices.Values(slices.Concat(codes.Lists...)), func(a, b string) int {
		return cmp.Or(len(a)-len(b), strings.Compare(a, b))
	}))
}

// numbered reports whether the names are "1", "2", "3", ….
func numbered(names []string) bool {
	for i, name := range names {
		if name != strconv.Itoa(i+1) {
			return false
		}
	}
	return true
}

// activeShares returns, for each code, the active share of each pool of neighbouring channels.
func activeShares(codes [][]string, channels []string, pool int) (shares [][]float64, err error) {
	position := make(map[string]int, len(channels))
	for n, name := range channels {
		position[name] = n
	}
	for _, code := range codes {
		row := make([]float64, (len(channels)+pool-1)/pool)
		for _, name := range code {
			n, ok := position[name]
			if !ok {
				return nil, fmt.Errorf("the channel %q is not among the table's %d channels", name, len(channels))
			}
			row[n/pool] += 1 / float64(min(pool, len(channels)-n/pool*pool))
		}
		shares = append(shares, row)
	}
	return shares, nil
}

// rowNames names each row by the columns that tell the rows apart, or else by its number.
func rowNames(t *table.Table, value string) []string {
	parts := make([][]string, t.Len())
	for _, c := range axes(t, value) {
		if f := levels(c); f.count > 1 || c.Text != nil {
			labels := f.labels()
			for row, level := range f.level {
				parts[row] = append(parts[row], labels[level])
			}
		}
	}
	labels := make([]string, len(parts))
	for row := range parts {
		labels[row] = cmp.Or(plain(strings.Join(parts[row], ", ")), strconv.Itoa(row+1))
	}
	return labels
}
