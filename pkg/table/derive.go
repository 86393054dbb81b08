package table

import (
	"fmt"
	"math"
	"reflect"
	"slices"
)

// Select returns the named columns in the given order. Like every derived
// table, it has the warnings of its source but no provenance.
func (t *Table) Select(names ...string) (*Table, error) {
	columns := make([]Column, len(names))
	for i, name := range names {
		c, err := t.Column(name)
		if err != nil {
			return nil, err
		}
		columns[i] = c
	}
	selected := &Table{Columns: columns, Warnings: slices.Clone(t.Warnings)}
	if err := selected.validate(); err != nil {
		return nil, err
	}
	return selected, nil
}

// Filter returns the rows, counted from 0, for which keep is true.
func (t *Table) Filter(keep func(row int) bool) *Table {
	var rows []int
	for row := range t.Len() {
		if keep(row) {
			rows = append(rows, row)
		}
	}
	kept := &Table{Columns: slices.Clone(t.Columns), Warnings: slices.Clone(t.Warnings)}
	for i := range kept.Columns {
		c := &kept.Columns[i]
		c.Numbers, c.Text, c.Lists = pick(c.Numbers, rows), pick(c.Text, rows), pick(c.Lists, rows)
	}
	return kept
}

func pick[T any](values []T, rows []int) []T {
	if values == nil {
		return nil
	}
	picked := make([]T, 0, len(rows))
	for _, row := range rows {
		if row < len(values) {
			picked = append(picked, values[row])
		}
	}
	return picked
}

// Where returns the rows, perhaps none, in which a column has the value: a
// number or a string. Numbers match to 1e-12 relative, so that 0.3 finds
// 0.1 + 0.2, and NaN finds the missing ones.
func (t *Table) Where(name string, value any) (*Table, error) {
	if err := t.validate(); err != nil {
		return nil, err
	}
	switch v := reflect.ValueOf(value); {
	case v.Kind() == reflect.String:
		values, err := t.Text(name)
		if err != nil {
			return nil, err
		}
		return t.Filter(func(row int) bool { return values[row] == v.String() }), nil
	case v.CanFloat() || v.CanInt() || v.CanUint():
		values, err := t.Numbers(name)
		if err != nil {
			return nil, err
		}
		want := v.Convert(reflect.TypeFor[float64]()).Float()
		return t.Filter(func(row int) bool { return same(values[row], want) }), nil
	}
	return nil, fmt.Errorf("column %q can be compared with a number or a string, not with %T", name, value)
}

func same(a, b float64) bool {
	if a == math.Trunc(a) && b == math.Trunc(b) { // counts, seeds and infinities
		return a == b
	}
	return math.Abs(a-b) <= 1e-12*min(math.Abs(a), math.Abs(b)) || math.IsNaN(a) && math.IsNaN(b)
}

// Concat returns the rows of the tables one after another. Columns are matched
// by name, and one that a table lacks is missing or empty in its rows.
func Concat(tables ...*Table) (*Table, error) {
	all, rows := &Table{}, 0
	position, warned := map[string]int{}, map[string]bool{}
	for n, t := range tables {
		if t == nil {
			return nil, fmt.Errorf("table %d of %d is nil", n+1, len(tables))
		}
		if err := t.validate(); err != nil {
			return nil, err
		}
		for _, c := range t.Columns {
			if _, ok := position[c.Name]; !ok {
				position[c.Name] = len(all.Columns)
				all.Columns = append(all.Columns, c.emptied())
			}
			if err := all.Columns[position[c.Name]].appendAt(rows, c); err != nil {
				return nil, err
			}
		}
		rows += t.Len()
		for _, w := range t.Warnings {
			if !warned[w] {
				warned[w] = true
				all.Warnings = append(all.Warnings, w)
			}
		}
	}
	for i := range all.Columns {
		all.Columns[i].pad(rows)
	}
	return all, nil
}

// emptied returns a column of the same name and kind, with no rows.
func (c Column) emptied() Column {
	c.Numbers, c.Text, c.Lists = pick(c.Numbers, nil), pick(c.Text, nil), pick(c.Lists, nil)
	return c
}

func (c *Column) appendAt(row int, more Column) error {
	if c.kind() != more.kind() {
		return fmt.Errorf("column %q holds %s in one table and %s in another", c.Name, c.kind(), more.kind())
	}
	c.pad(row)
	c.Numbers = append(c.Numbers, more.Numbers...)
	c.Text = append(c.Text, more.Text...)
	c.Lists = append(c.Lists, more.Lists...)
	return nil
}

func (c *Column) pad(rows int) {
	for range rows - c.Len() {
		switch c.kind() {
		case numbers:
			c.Numbers = append(c.Numbers, math.NaN())
		case text:
			c.Text = append(c.Text, "")
		case lists:
			c.Lists = append(c.Lists, []string{})
		}
	}
}
