package figure

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"odorcode/pkg/table"
)

// A dataset is a table's columns in the roles that a Spec gives them.
type dataset struct {
	Spec
	x, y, per, errs, band table.Column
	colors, variants      factor
	groups                []group
}

// A group is the rows of one series, in the order of x.
type group struct {
	color, variant int
	rows           []int
	repeats        bool // some x occurs twice
}

// A factor numbers the different values of a column.
type factor struct {
	labels []string
	level  []int // of each row
}

func (f factor) of(row int) int {
	if f.level == nil {
		return 0
	}
	return f.level[row]
}

// auxiliary columns qualify a table's value.
var auxiliary = []string{"stderr", "error", "upper_bound", "spread", "note"}

func resolve(t *table.Table, spec Spec, first *Spec) (d dataset, err error) {
	if _, err := table.New(t.Columns...); err != nil {
		return d, err
	}
	has := func(name string) bool { _, err := t.Column(name); return err == nil }
	if first != nil {
		for own, inherited := range map[*string]string{&spec.X: first.X, &spec.Y: first.Y, &spec.By: first.By, &spec.AndBy: first.AndBy, &spec.Per: first.Per} {
			if *own == "" && (has(inherited) || own == &spec.Per) {
				*own = inherited
			}
		}
	}
	spec.Y = cmp.Or(spec.Y, valueColumn(t))
	spec.X = cmp.Or(spec.X, mostVaried(t, spec.Y, spec.By, spec.AndBy))
	if spec.X == "" || spec.Y == "" {
		return d, errors.New("the table has no pair of columns to plot: name X and Y")
	}
	if spec.Error == "" && has("stderr") && spec.Y == valueColumn(t) {
		spec.Error = "stderr"
	} else if spec.Error == "-" {
		spec.Error = ""
	}
	d.Spec = spec
	var errs [5]error
	d.x, errs[0] = column(t, "X", spec.X, true)
	d.y, errs[1] = column(t, "Y", spec.Y, false)
	d.per, errs[2] = column(t, "Per", spec.Per, false)
	d.errs, errs[3] = column(t, "Error", spec.Error, false)
	d.band, errs[4] = column(t, "Band", spec.Band, false)
	if err := cmp.Or(errs[:]...); err != nil {
		return d, err
	}
	return d, d.groupRows(t)
}

// column returns the column that a field of a spec names, if it names one.
func column(t *table.Table, field, name string, orText bool) (table.Column, error) {
	if name == "" {
		return table.Column{}, nil
	}
	c, err := t.Column(name)
	if err == nil && c.Len() > 0 && c.Numbers == nil && (!orText || c.Text == nil) {
		err = fmt.Errorf("column %q does not hold numbers", name)
	}
	if err != nil {
		return c, fmt.Errorf("%s: %w", field, err)
	}
	return c, nil
}

// valueColumn returns the last column of numbers before those that qualify it.
func valueColumn(t *table.Table) (name string) {
	for _, c := range t.Columns {
		if slices.Contains(auxiliary, c.Name) && name != "" {
			break
		}
		if c.Text == nil && c.Lists == nil {
			name = c.Name
		}
	}
	return name
}

// parameters returns the columns that could have led to the value y.
func parameters(t *table.Table, y string, except ...string) (columns []table.Column) {
	for _, c := range t.Columns {
		if c.Name == y && len(columns) > 0 {
			break
		}
		if c.Name != y && c.Lists == nil && !slices.Contains(auxiliary, c.Name) && !slices.Contains(except, c.Name) {
			columns = append(columns, c)
		}
	}
	return columns
}

// mostVaried returns the parameter with the most values.
func mostVaried(t *table.Table, y string, except ...string) (name string) {
	most := -1
	for _, c := range parameters(t, y, except...) {
		if n := len(levels(c).labels); n > most {
			name, most = c.Name, n
		}
	}
	return name
}

// positionsOf numbers names in the order in which they first appear, going on from known.
func positionsOf(text, known []string) (positions []float64, all []string) {
	index := map[string]int{}
	for i, name := range known {
		index[name] = i
	}
	for _, name := range text {
		if _, ok := index[name]; !ok {
			index[name], known = len(known), append(known, name)
		}
		positions = append(positions, float64(index[name]))
	}
	return positions, known
}

// levels returns the values of a column in the order in which they first appear, labelled for a legend.
func levels(c table.Column) (f factor) {
	text := c.Text
	for _, v := range c.Numbers {
		text = append(text, fmt.Sprintf("%.12g", v))
	}
	positions, _ := positionsOf(text, nil)
	var values []float64
	for row, position := range positions {
		f.level = append(f.level, int(position))
		if c.Numbers != nil && int(position) == len(values) {
			values = append(values, c.Numbers[row])
		} else if c.Numbers == nil && int(position) == len(f.labels) {
			f.labels = append(f.labels, textLabel(c, text[row]))
		}
	}
	if c.Numbers != nil {
		f.labels = valueLabels(c, values)
	}
	return f
}

// groupRows splits the rows by By and AndBy. Where x still repeats, it takes the free ones from the other parameters.
func (d *dataset) groupRows(t *table.Table) error {
	by, err := column(t, "By", d.By, true)
	if err != nil {
		return err
	}
	andBy, err := column(t, "AndBy", d.AndBy, true)
	if err != nil {
		return err
	}
	d.colors, d.variants = levels(by), levels(andBy)
	x := levels(d.x)
	distinct := d.split(x)
	for _, c := range parameters(t, d.Y, d.X, d.By, d.AndBy) {
		if distinct == t.Len() {
			break
		}
		const mostColors, mostVariants = 32, 4
		trial, f := *d, levels(c)
		if d.By == "" && len(f.labels) <= mostColors {
			trial.By, trial.colors = c.Name, f
		} else if d.AndBy == "" && len(f.labels) <= mostVariants {
			trial.AndBy, trial.variants = c.Name, f
		}
		if n := trial.split(x); n > distinct {
			*d, distinct = trial, n
		}
	}
	return nil
}

// split forms the groups, and returns how many different x they have in all.
func (d *dataset) split(x factor) (distinct int) {
	members := map[[2]int][]int{}
	for row := range d.y.Numbers {
		key := [2]int{d.colors.of(row), d.variants.of(row)}
		members[key] = append(members[key], row)
	}
	d.groups = nil
	for _, key := range slices.SortedFunc(maps.Keys(members), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) }) {
		rows := members[key]
		if d.x.Numbers != nil {
			slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(d.x.Numbers[a], d.x.Numbers[b]) })
		}
		n := len(slices.Compact(slices.Sorted(slices.Values(pick(x.level, rows)))))
		d.groups = append(d.groups, group{color: key[0], variant: key[1], rows: rows, repeats: n < len(rows)})
		distinct += n
	}
	return distinct
}

// wantsSymbols reports whether a line through the group would mislead.
func (d dataset) wantsSymbols(g group) bool {
	return g.repeats || d.x.Text != nil || slices.ContainsFunc(pick(d.errs.Numbers, g.rows), finite)
}

func pick[T any](values []T, rows []int) (picked []T) {
	if values == nil {
		return nil
	}
	for _, row := range rows {
		picked = append(picked, values[row])
	}
	return picked
}

// scaled returns the rows of c, divided by Per.
func (d dataset) scaled(c table.Column, rows []int) []float64 {
	values := pick(c.Numbers, rows)
	if d.Per != "" {
		for i := range values {
			values[i] /= d.per.Numbers[rows[i]]
		}
	}
	return values
}

func (d dataset) yLabel() string {
	if d.Per == "" {
		return axisLabel(d.y)
	}
	return axisLabel(d.y) + " / " + symbol(d.per)
}
