package measured

import (
	"cmp"
	"math"

	"odorcode/pkg/table"
)

// ReadTable reads any table as it stands, with a column for each of the file's.
// A column holds numbers if all its cells are numbers or missing, which is NaN, and
// otherwise text. The table's warnings tell of the rows that were set aside.
func ReadTable(path string) (*table.Table, error) {
	var result *table.Table
	report, err := File{Path: path}.read(func(t *frame) (err error) {
		result, err = t.table()
		return err
	})
	if err != nil {
		return nil, err
	}
	result.Warnings = report.Warnings
	return result, nil
}

func (t *frame) table() (*table.Table, error) {
	if err := t.checkMarks(t.filter(func(j int) bool { return t.columns[j].words() == 0 })); err != nil {
		return nil, err
	}
	var columns []table.Column
	for _, j := range t.used() {
		column := table.Column{Name: cmp.Or(t.headings[j], "column "+t.columnName(j))}
		for _, r := range t.body {
			k, x := t.read(r.at(j))
			switch {
			case t.columns[j].words() > 0:
				column.Text = append(column.Text, t.spelling(r.at(j)))
			case k == number:
				column.Numbers = append(column.Numbers, x)
			default:
				column.Numbers = append(column.Numbers, math.NaN())
			}
		}
		columns = append(columns, column)
	}
	return table.New(columns...)
}
