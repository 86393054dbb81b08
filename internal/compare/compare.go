// Package compare holds a stored table to a fresh one. Columns that only the fresh
// one has never count.
package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mathext"

	"odorcode/pkg/table"
)

// Tolerance is the relative difference that counts as rounding between CPU families.
const Tolerance = 1e-9

// Tables returns an error that names the rows, counted from 1, in which stored
// differs from fresh by more than rounding, and than a stated numerical error.
func Tables(stored, fresh *table.Table) error { return rows(stored, fresh, numericalError(fresh)) }

// Values is [Tables] without the errors and the notes.
func Values(stored, fresh *table.Table) error { return Tables(withoutQualifiers(stored, fresh), fresh) }

// ErrNoError is wrapped by the error for results that differ, and have no standard error to tell if they may.
var ErrNoError = errors.New("has no standard error to compare within")

// WithinErrors is [Values] for two simulations with different random numbers. It
// allows so many standard errors that fewer than 1 in 10,000 honest tables fail.
func WithinErrors(stored, fresh *table.Table) error {
	allowed := max(4.5, -mathext.NormalQuantile(1e-5/float64(max(1, stored.Len()))))
	slack := func(c table.Column, row int) float64 {
		name := c.Name + "_stderr"
		if c.Role == table.Value {
			name = "stderr"
		}
		now, err := fresh.Numbers(name)
		if err != nil {
			return 0
		}
		then := now[row]
		if stated, err := stored.Numbers(name); err == nil && stated[row] > then {
			then = min(stated[row], 3*then) // rare events have rough errors, but a file's own must not excuse it
		}
		return allowed * math.Hypot(then, now[row])
	}
	values := withoutQualifiers(stored, fresh)
	var unsure []string
	values.Columns = slices.DeleteFunc(values.Columns, func(c table.Column) bool {
		now, _ := fresh.Column(c.Name)
		_, missing := fresh.Numbers(c.Name + "_stderr")
		if now.Role == table.Value {
			_, missing = fresh.Numbers("stderr")
		}
		bare := missing != nil && (now.Role == table.Value || now.Role == table.Detail)
		if bare && Tables(&table.Table{Columns: []table.Column{c}}, fresh) != nil && !strings.HasSuffix(c.Name, "spread") {
			unsure = append(unsure, c.Name)
		}
		return bare
	})
	if err := rows(values, fresh, slack); err != nil || unsure == nil {
		return err
	}
	return fmt.Errorf("the column %q %w", unsure[0], ErrNoError)
}

func numericalError(fresh *table.Table) func(table.Column, int) float64 {
	stated, _ := fresh.Numbers("error")
	return func(_ table.Column, row int) float64 {
		if stated == nil {
			return 0
		}
		return stated[row]
	}
}

// withoutQualifiers leaves out the stored columns that are errors or notes in fresh.
func withoutQualifiers(stored, fresh *table.Table) *table.Table {
	return &table.Table{Columns: slices.DeleteFunc(slices.Clone(stored.Columns), func(c table.Column) bool {
		now, _ := fresh.Column(c.Name)
		return now.Role == table.Error || now.Role == table.Note
	})}
}

// rows compares cell by cell. The slack is what a cell of a fresh column may be off by, beyond rounding.
func rows(stored, fresh *table.Table, slack func(c table.Column, row int) float64) error {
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
	for row := range stored.Len() {
		for c, column := range stored.Columns {
			was, is := cell(column, row), cell(columns[c], row)
			if agree(was, is, slack(columns[c], row)) {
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
