package table

import (
	"bufio"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// WriteCSV writes a header and the rows. Numbers read back to the last bit, a
// missing one is an empty cell, and a list is a JSON array. Text that a
// spreadsheet would run as a formula gets an apostrophe in front.
func (t *Table) WriteCSV(w io.Writer) error {
	if err := t.validate(); err != nil {
		return err
	}
	out := bufio.NewWriter(w)
	cells := make([]string, len(t.Columns))
	for row := -1; row < t.Len(); row++ {
		for i, c := range t.Columns {
			cells[i] = c.csvCell(row)
		}
		line := strings.Join(cells, ",")
		if line == "" && len(cells) == 1 {
			line = `""` // readers skip a blank line
		}
		if _, err := out.WriteString(line + "\n"); err != nil {
			return err
		}
	}
	return out.Flush()
}

// csvCell returns the header for row −1.
func (c Column) csvCell(row int) string {
	switch {
	case row < 0:
		return csvText(c.Name)
	case c.kind() == text:
		return csvText(c.Text[row])
	case c.kind() == lists:
		list, _ := compactJSON(append([]string{}, c.Lists[row]...)) // strings always encode
		return csvText(list)
	}
	return formatNumber(c.Numbers[row], -1)
}

// csvText is stricter than encoding/csv: it also quotes semicolons and tabs, at
// which a spreadsheet may split a cell.
func csvText(s string) string {
	if isFormula(s) {
		s = "'" + s
	}
	if strings.ContainsAny(s, ",;\"\t\r\n") || s != strings.TrimSpace(s) {
		return `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return s
}

var negativeNumber = regexp.MustCompile(`^-[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?$`)

// isFormula also holds for a formula that already has apostrophes in front, so
// that taking one away always gives the original back.
func isFormula(s string) bool {
	if strings.HasPrefix(s, "\t") || strings.HasPrefix(s, "\r") {
		return true
	}
	rest := strings.TrimLeftFunc(s, func(r rune) bool { return r == '\'' || unicode.IsSpace(r) || !unicode.IsGraphic(r) })
	first, _ := utf8.DecodeRuneInString(rest)
	return strings.ContainsRune("=+-@＝＋－＠", first) && !negativeNumber.MatchString(s)
}

// formatNumber gives whole numbers in full, and others to the significant
// digits; −1 means as many as it takes to read x back.
func formatNumber(x float64, digits int) string {
	switch {
	case math.IsNaN(x):
		return ""
	case math.IsInf(x, 1):
		return "Inf"
	case x == 0:
		return "0"
	case x == math.Trunc(x) && math.Abs(x) <= 1<<53:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}
