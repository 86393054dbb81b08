package study

import (
	"encoding/json"
	"fmt"
	"slices"

	"odorcode/pkg/approx"
	"odorcode/pkg/exact"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
	"odorcode/pkg/tune"
)

// Version returns the number of the method's algorithm, which rises whenever its
// values change. It is part of a table's provenance, and so of every cache key.
func (m Method) Version() int {
	return map[Method]int{
		Approx:   approx.Version,
		Exact:    exact.Version,
		Simulate: simulate.Version + tune.Version - 1, // rises when either does
		direct:   1,
	}[m]
}

// provenance describes r, which is the plan's request or one of its points.
func (p *plan) provenance(r Request) (table.Provenance, error) {
	parameters, err := json.Marshal(r)
	return table.Provenance{
		Quantity: string(p.Quantity), Method: string(p.Method), Algorithm: p.Method.Version(),
		Parameters: parameters, Inputs: p.files,
	}, err
}

// assemble returns the table of r from the results of its points.
func (p *plan) assemble(r Request, points []*point, results []rows) (*table.Table, error) {
	columns := p.labels(r, points, results)
	for c, column := range results[0] {
		column.Numbers, column.Text, column.Lists = nil, nil, nil
		for _, result := range results {
			column.Numbers = append(column.Numbers, result[c].Numbers...)
			column.Text = append(column.Text, result[c].Text...)
			column.Lists = append(column.Lists, result[c].Lists...)
		}
		columns = append(columns, column)
	}
	t, err := table.New(columns...)
	if err != nil {
		return nil, err
	}
	t.Provenance, err = p.provenance(r)
	return t, err
}

// labels returns the columns that say which point a row belongs to.
func (p *plan) labels(r Request, points []*point, results []rows) (columns rows) {
	var owners []*point
	for k, pt := range points {
		owners = append(owners, slices.Repeat([]*point{pt}, results[k].len())...)
	}
	choice := func(name, description, chosen string, usual bool) {
		if !usual {
			columns = append(columns, heading{name, description, "text"}.text(slices.Repeat([]string{chosen}, len(owners))...))
		}
	}
	choice("rule", "rule", p.Rule, p.Rule == "global")
	choice("world", "odor world", p.World, p.World == "independent")
	choice("concentrations", "distribution of concentrations", p.Concentrations, p.Concentrations == "lognormal" != p.pairs() && p.Concentrations != "exponential")
	choice("tune", "what was tuned", p.Tune, p.Tune == "")
	for _, param := range parameters {
		if p.labelled(r, param) {
			columns = append(columns, param.heading().numbers(each(owners, func(pt *point) float64 { return pt.get(param) })...))
		}
	}
	return columns
}

// labelled reports whether a parameter has a column in the table of r.
func (p *plan) labelled(r Request, param parameter) bool {
	switch param.name {
	case "samples", "seed", "bins", "bin-width": // not of the model
		return len(*param.field(&r)) > 1
	case "activity":
		if p.Quantity == Activity || p.Quantity == Tuning { // the value has its name
			return false
		}
	}
	return *param.field(&p.points[0].Request) != nil
}

// finish drops the optional columns that no row needs, and adds the warnings.
func (p *plan) finish(t *table.Table) {
	t.Warnings = slices.Concat(p.unused, p.warnings)
	if p.Quantity == Information && p.Method == Exact {
		t.Warnings = append(t.Warnings, "this information is Eq. 7, an upper bound that takes the channels as independent; --method simulate estimates Eq. 4")
	}
	bounds, _ := t.Numbers("upper_bound") // nil if the method has none
	notes, _ := t.Text("note")
	t.Warnings = slices.Concat(t.Warnings, p.boundWarnings(bounds, notes), noteWarnings(notes))
	t.Columns = slices.DeleteFunc(t.Columns, func(c table.Column) bool {
		return c.Name == "upper_bound" && !slices.ContainsFunc(bounds, func(b float64) bool { return b > 0 }) ||
			c.Name == "note" && slices.Max(notes) == ""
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
	if found == nil || p.Quantity == Counts || p.Quantity == Excitations { // every histogram has empty bins
		return nil
	}
	where, largest := fmt.Sprintf("%d of %d rows", len(found), len(bounds)), slices.Max(found)
	if p.Method == Simulate {
		return []string{fmt.Sprintf("no event was seen in %s: there the value is not 0 but below the upper bound, %.2g at most (95%% confidence); more --samples lower it", where, largest)}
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
