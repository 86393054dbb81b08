// Package compare holds a stored table to a fresh one, allowing for the rounding
// that differs between CPU families.
package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"odorcode/pkg/table"
)

// Tolerance is the relative difference that counts as rounding.
const Tolerance = 1e-9

// Tables returns an error that names the rows, counted from 1, in which stored
// differs from fresh. Columns that only fresh has do not count.
func Tables(stored, fresh *table.Table) error {
	if stored.Len() != fresh.Len() {
		return fmt.Errorf("the file has %d rows, but its request gives %d", stored.Len(), fresh.Len())
	}
	columns := make([]table.Column, len(stored.Columns))
	for c, column := range stored.Columns {
		var err error
		if columns[c], err = fresh.Column(column.Name); err != nil {
			return fmt.Errorf("the file has a column %q, which its request does not give", column.Name)
		}
	}
	const most = 20
	var lines []string
	wrong := 0
	numerical, _ := fresh.Numbers("error") // nil unless the method states its error
	for row := range stored.Len() {
		slack := 0.0
		if numerical != nil {
			slack = numerical[row]
		}
		for c, column := range stored.Columns {
			was, is := cell(column, row), cell(columns[c], row)
			if agree(was, is, slack) {
				continue
			}
			if wrong++; wrong <= most {
				lines = append(lines, fmt.Sprintf("  row %d: %+q is %s in the file, but %s when computed", row+1, column.Name, show(was), show(is)))
			}
			break
		}
	}
	if wrong == 0 {
		return nil
	}
	if wrong > most {
		lines = append(lines, fmt.Sprintf("  and %d more", wrong-most))
	}
	return errors.New(fmt.Sprintf("wrong values in %d of %d rows:\n", wrong, stored.Len()) + strings.Join(lines, "\n"))
}

func cell(c table.Column, row int) any {
	switch {
	case c.Numbers != nil:
		return c.Numbers[row]
	case c.Text != nil:
		return c.Text[row]
	}
	return c.Lists[row]
}

func agree(a, b any, slack float64) bool {
	switch a := a.(type) {
	case float64:
		b, ok := b.(float64)
		return ok && (a == b || math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= Tolerance*min(math.Abs(a), math.Abs(b))+slack)
	case []string:
		b, ok := b.([]string)
		return ok && slices.Equal(a, b)
	}
	return a == b
}

func show(v any) string {
	if x, ok := v.(float64); ok {
		return fmt.Sprint(x)
	}
	return fmt.Sprintf("%q", v)
}
