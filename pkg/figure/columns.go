package figure

import (
	"slices"
	"strconv"

	"odorcode/pkg/table"
)

// A factor numbers the different values of a column.
type factor struct {
	column table.Column
	count  int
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

// levels numbers the values of a column in the order in which they first appear.
func levels(c table.Column) factor {
	text := c.Text
	for _, v := range c.Numbers {
		text = append(text, strconv.FormatFloat(v, 'g', 12, 64))
	}
	positions, distinct := positionsOf(text, nil)
	f := factor{column: c, count: len(distinct)}
	for _, position := range positions {
		f.level = append(f.level, int(position))
	}
	return f
}

// labels returns the legend's text for each level.
func (f factor) labels() (labels []string) {
	var first []int
	for row, level := range f.level {
		if level == len(first) {
			first = append(first, row)
		}
	}
	if f.column.Numbers != nil {
		return valueLabels(f.column, pick(f.column.Numbers, first))
	}
	for _, text := range pick(f.column.Text, first) {
		labels = append(labels, textLabel(f.column, text))
	}
	return labels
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

// parameters returns the columns that could have led to the value y: those
// before it, but for any that is constant or follows from the earlier ones.
func parameters(t *table.Table, y string, except ...string) (columns []table.Column) {
	point, points := make([]int, t.Len()), 1 // numbers the combinations so far
	var spare []table.Column
	for _, c := range t.Columns {
		if c.Name == y && len(spare) > 0 {
			break
		}
		if c.Name == y || c.Lists != nil || slices.Contains(auxiliary, c.Name) {
			continue
		}
		index := map[[2]int]int{}
		for row, level := range levels(c).level {
			key := [2]int{point[row], level}
			if _, ok := index[key]; !ok {
				index[key] = len(index)
			}
			point[row] = index[key]
		}
		if !slices.Contains(except, c.Name) {
			spare = append(spare, c)
			if len(index) > points {
				columns = append(columns, c)
			}
		}
		points = len(index)
	}
	if columns == nil {
		return spare
	}
	return columns
}

// mostVaried returns the parameter with the most values.
func mostVaried(t *table.Table, y string, except ...string) (name string) {
	most := -1
	for _, c := range parameters(t, y, except...) {
		if n := levels(c).count; n > most {
			name, most = c.Name, n
		}
	}
	return name
}
