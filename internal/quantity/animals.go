package quantity

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"odorcode/pkg/table"
)

// Animals gathers the rows that several animals give for one point.
type Animals struct {
	rows   Rows                   // of the first, with the first note of any
	values map[string][][]float64 // by column and row, each animal's number
}

// Add takes in the rows of one more animal.
func (a *Animals) Add(r Rows) {
	if a.rows == nil {
		a.rows, a.values = r, map[string][][]float64{}
	}
	for k, c := range r {
		if a.values[c.Name] == nil {
			a.values[c.Name] = make([][]float64, len(c.Numbers))
		}
		for row, x := range c.Numbers {
			a.values[c.Name][row] = append(a.values[c.Name][row], x)
		}
		for row, text := range c.Text {
			a.rows[k].Text[row] = cmp.Or(a.rows[k].Text[row], text)
		}
	}
}

// Mean returns the mean of each result, with an error that includes the differences
// between the animals, and the value's standard deviation as the column spread.
func (a *Animals) Mean() (mean Rows) {
	for _, c := range a.rows {
		h := heading{c.Name, c.Description, c.Unit}
		switch {
		case c.Numbers == nil || c.Role == table.Index:
		case c.Role != table.Error:
			c.Numbers = Each(a.values[c.Name], func(x []float64) float64 { return stat.Mean(x, nil) })
		case c.Name == stdErr:
			continue
		case strings.HasSuffix(c.Name, "_"+stdErr):
			c.Numbers = a.errors(strings.TrimSuffix(c.Name, "_"+stdErr), c.Name)
		default: // a bound, which is missing if any animal needs none
			c.Numbers = Each(a.values[c.Name], slices.Max)
		}
		if mean = append(mean, c); c.Role == table.Value {
			spread := Each(a.values[c.Name], func(x []float64) float64 { return stat.StdDev(x, nil) })
			mean = append(mean, h.stderr(stdErr, a.errors(c.Name, stdErr)...),
				heading{"spread", "standard deviation of " + h.name + " between the animals", h.unit}.numbers(table.Detail, spread...))
		}
	}
	return mean
}

// errors returns those of a column's means. However well the animals happen to
// agree, they are no smaller than their samples allow.
func (a *Animals) errors(name, errorName string) (errors []float64) {
	for row, values := range a.values[name] {
		n := float64(len(values))
		errors = append(errors, stat.StdDev(values, nil)/math.Sqrt(n))
		if own := a.values[errorName]; own != nil {
			errors[row] = max(errors[row], floats.Norm(own[row], 2)/n)
		}
	}
	return errors
}
