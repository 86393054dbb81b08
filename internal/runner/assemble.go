package runner

import (
	"fmt"
	"slices"

	"odorcode/internal/part"
	"odorcode/internal/quantity"
	"odorcode/pkg/table"
)

// assemble returns the table of the grid, or of one point, from the results of its points.
func (p *plan) assemble(settings part.Settings, points []*point, results []quantity.Rows) (*table.Table, error) {
	all, err := table.Concat(quantity.Each(results, func(rows quantity.Rows) *table.Table { return &table.Table{Columns: rows} })...)
	if err != nil {
		return nil, err
	}
	t, err := table.New(append(p.labels(settings, points, results), all.Columns...)...)
	if err == nil {
		t.Provenance = p.provenance(settings)
	}
	return t, err
}

// labels returns the columns that say which point a row belongs to.
func (p *plan) labels(settings part.Settings, points []*point, results []quantity.Rows) (columns quantity.Rows) {
	var owners []*point
	for k, pt := range points {
		owners = append(owners, slices.Repeat([]*point{pt}, results[k].Len())...)
	}
	for _, f := range p.Filled {
		if f.Labelled() {
			chosen := slices.Repeat([]string{f.Part.Name}, len(owners))
			columns = append(columns, table.Column{Name: f.Flag, Description: f.Meaning, Unit: "text", Role: table.Parameter, Text: chosen})
		}
	}
	for _, param := range p.axes() {
		taken := slices.ContainsFunc(results[0], func(c table.Column) bool { return c.Name == param.Name }) // by what was reached
		if points[0].Has(param.Name) && !taken && (!param.Estimation || len(settings.List(param.Name)) > 1) {
			columns = append(columns, quantity.ParameterColumn(param, quantity.Each(owners, func(pt *point) float64 { return pt.Number(param.Name) })))
		}
	}
	return columns
}

// finish drops the optional columns that no row needs, and adds the warnings.
func (p *plan) finish(t *table.Table) {
	for _, flag := range p.Ignored {
		t.Warnings = append(t.Warnings, fmt.Sprintf("--%s is ignored: it plays no part in this %s (method %s)", flag, p.quantity.Name, p.Method))
	}
	if t.Warnings = append(t.Warnings, p.warnings...); p.quantity.Warnings != nil {
		t.Warnings = append(t.Warnings, p.quantity.Warnings(p.Values)...)
	}
	if p.Simulated && p.OneAnimal() && !p.Has(quantity.Draws) && !p.quantity.OfOneArray {
		t.Warnings = append(t.Warnings, quantity.Remark+"stderr is for the one animal that the seed draws, and others may differ by far more; --draws N averages over N animals")
	}
	bounds, _ := t.Numbers(quantity.UpperBound) // nil if the method has none
	notes, _ := t.Text(quantity.Note)
	t.Warnings = slices.Concat(t.Warnings, p.boundWarnings(bounds, notes), noteWarnings(notes))
	t.Columns = slices.DeleteFunc(t.Columns, func(c table.Column) bool {
		return c.Name == quantity.UpperBound && !slices.ContainsFunc(bounds, func(b float64) bool { return b > 0 }) ||
			c.Name == quantity.Note && slices.Max(notes) == ""
	})
}

// boundWarnings tells of the values that were too small to find: those with a bound and no note.
func (p *plan) boundWarnings(bounds []float64, notes []string) []string {
	var found []float64
	for row, bound := range bounds {
		if bound > 0 && (notes == nil || notes[row] == "") {
			found = append(found, bound)
		}
	}
	if found == nil || p.quantity.Histogram {
		return nil
	}
	where, largest := fmt.Sprintf("%d of %d rows", len(found), len(bounds)), slices.Max(found)
	if p.Simulated {
		return []string{fmt.Sprintf("no event was seen in %s: there the value need not be 0, but is below the upper bound, %.2g at most (95%% confidence); more --samples lower it", where, largest)}
	}
	return []string{fmt.Sprintf("the value is too small to resolve in %s: there it is not 0 but below the upper bound, %.2g at most", where, largest)}
}

// noteWarnings repeats the first few different notes.
func noteWarnings(notes []string) (warnings []string) {
	const most = 3
	seen, noted := map[string]bool{}, 0
	for row, note := range notes {
		if note == "" {
			continue
		}
		if noted++; !seen[note] && len(seen) < most {
			seen[note] = true
			warnings = append(warnings, fmt.Sprintf("row %d: %s", row+1, note))
		}
	}
	if noted > len(warnings) {
		warnings = append(warnings, fmt.Sprintf("%d rows have a note: see that column", noted))
	}
	return warnings
}
