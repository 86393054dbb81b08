package measured

import (
	"encoding/json"
	"errors"
	"math"
	"slices"
	"strings"

	"odorcode/internal/arrowfile"
)

const truthValues = "truth values"

// loadArrow reads an Arrow file or stream. The columns' names are row 0.
func loadArrow(data []byte) (*sheet, error) {
	file, err := arrowfile.Read(data, unpackLimit(len(data)))
	if err != nil {
		return nil, err
	}
	if len(file.Columns) == 0 {
		return nil, errors.New("the Arrow file has no columns")
	}
	first := file.Columns[0]
	rows := len(first.Numbers) + len(first.Text) + len(first.Lists)
	if err := checkCells(rows*len(file.Columns), maxCells); err != nil {
		return nil, err
	}
	s := newSheet()
	s.headed, s.index, s.coded = true, pandasIndex(file), map[int]string{}
	truth := map[bool]cell{false: s.newCell(text{spelling: "false", kind: number}), true: s.newCell(text{spelling: "true", kind: number, value: 1})}
	for j, c := range file.Columns {
		s.coded[j] = map[arrowfile.Meaning]string{arrowfile.Truth: truthValues, arrowfile.Time: "dates or times"}[c.Meaning]
		s.next = append(s.next, s.intern(c.Name))
	}
	s.rows = append(s.rows, row{0, slices.Clone(s.next)})
	s.next = s.next[:0]
	for i := range rows {
		for _, c := range file.Columns {
			switch {
			case c.Text != nil:
				s.addText(i+1, c.Text[i])
			case c.Lists != nil:
				s.addText(i+1, "["+strings.Join(c.Lists[i], ", ")+"]")
			case math.IsNaN(c.Numbers[i]):
				s.next = append(s.next, s.intern("NaN"))
			case c.Meaning == arrowfile.Truth:
				s.next = append(s.next, truth[c.Numbers[i] != 0])
			default:
				s.addNumber(c.Numbers[i])
			}
		}
		if err := s.endRow(i + 1); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// pandasIndex returns the columns that pandas made of a data frame's index.
func pandasIndex(file *arrowfile.File) map[int]bool {
	var pandas struct {
		Index []any `json:"index_columns"` // a name, or a range that is not stored
	}
	if json.Unmarshal([]byte(file.Metadata["pandas"]), &pandas) != nil {
		return map[int]bool{}
	}
	names, columns := map[string]bool{}, map[int]bool{}
	for _, index := range pandas.Index {
		if name, ok := index.(string); ok {
			names[name] = true
		}
	}
	for j, c := range file.Columns {
		if names[c.Name] {
			columns[j] = true
		}
	}
	return columns
}
