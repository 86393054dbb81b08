package measured

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// longColumns returns the two columns of names of a long table, or ok = false for a
// wide table. Those that the header has identified are given, and the others are -1.
func (t *frame) longColumns(layout string, first, second int) (_, _ int, ok bool, err error) {
	if layout == "wide" {
		return 0, 0, false, nil
	}
	if first >= 0 && second >= 0 {
		// Numbers under "mixture" may be the concentrations of a wide table.
		named := t.hasWords(first) && t.hasWords(second)
		headed := t.headedBy(valueWords) >= 0 || t.headedBy(amountWords) >= 0
		return first, second, layout == "long" || named || headed || t.repeats(first) && t.repeats(second), nil
	}
	names := t.filter(func(j int) bool {
		return j == first || j == second || t.hasWords(j) && !annotationWords[term(t.headings[j])] && !valueWords[term(t.headings[j])]
	})
	rest := t.filter(func(j int) bool { return !t.hasWords(j) && j != first && j != second && !t.isIndex(j) })
	if layout == "long" && len(names) < 2 { // some names are numbers
		names = append(names, rest[:min(2-len(names), len(rest))]...)
		slices.Sort(names)
	}
	if layout == "" && (len(names) != 2 || len(rest) != 1 || !t.repeats(names[0]) && !t.repeats(names[1])) {
		return 0, 0, false, nil
	}
	if len(names) < 2 {
		return 0, 0, false, errors.New("a long table needs two columns of names and one of values")
	}
	unclaimed := func() int {
		return names[slices.IndexFunc(names, func(j int) bool { return j != first && j != second })]
	}
	if first < 0 {
		first = unclaimed()
	}
	if second < 0 {
		second = unclaimed()
	}
	return first, second, true, nil
}

// repeats reports whether a column has the same cell twice.
func (t *frame) repeats(column int) bool {
	seen := map[cell]bool{}
	return slices.ContainsFunc(t.body, func(r row) bool {
		defer func() { seen[r.at(column)] = true }()
		return seen[r.at(column)]
	})
}

// long reads a table with two names and a value in each row. The values are in the
// only other column of numbers, or in the one headed by one of the words.
func (t *frame) long(down, across int, rowNoun, columnNoun string, words map[string]bool, isKnown func(string) bool) (*block, error) {
	others := t.filter(func(j int) bool { return j != down && j != across })
	value, err := t.findValues(others, words)
	if err != nil {
		return nil, err
	}
	t.setColumnsAside(slices.DeleteFunc(others, func(j int) bool { return j == value }), func(int) string {
		return "the values of this long table are in " + t.column(value)
	})
	if nameRank(t.headings[down]) < 3 || nameRank(t.headings[across]) < 3 {
		t.warn("read as a long table, with %ss in %s and %ss in %s", rowNoun, t.column(down), columnNoun, t.column(across))
	}
	if err := t.dropOtherRows(isKnown, []int{value}, down, across); err != nil {
		return nil, err
	}
	b := &block{frame: t, values: []int{value}, pairs: make([][2]int32, len(t.body))}
	if b.down, err = b.collect(0, down, rowNoun); err != nil {
		return nil, err
	}
	if b.across, err = b.collect(1, across, columnNoun); err != nil {
		return nil, err
	}
	return b, cmp.Or(b.checkPairs(), t.checkMarks(b.values))
}

func (t *frame) findValues(columns []int, words map[string]bool) (int, error) {
	var headed, numeric []int
	var headings []string
	for _, j := range columns {
		if words[term(t.headings[j])] {
			headed = append(headed, j)
		}
		if t.whyAside(j) == "" && t.columns[j].filled() > 0 || len(columns) == 1 {
			numeric, headings = append(numeric, j), append(headings, t.headings[j])
		}
	}
	switch {
	case len(headed) == 1:
		return headed[0], nil
	case len(numeric) == 1:
		return numeric[0], nil
	case len(numeric) == 0:
		return 0, t.errNoValues()
	}
	return 0, fmt.Errorf("the values of this long table could be in any of %s: head one of them \"value\" and rename its like, or give --layout wide", some(headings))
}

// collect lists the names in a column in the order of their first rows, and sets
// one side of the pairs.
func (b *block) collect(side, column int, noun string) (axis, error) {
	var lines []int
	a := axis{noun: noun, place: func(i int) string { return b.place(lines[i], column) }}
	byCell, byKey := map[cell]int32{}, map[string]int32{}
	var respelt []string
	for i, r := range b.body {
		c := r.at(column)
		if c == blankCell {
			return axis{}, b.errUnnamed(r, column, noun)
		}
		place, ok := byCell[c]
		if !ok {
			name := b.spelling(c)
			if place, ok = byKey[key(name)]; !ok {
				place = int32(len(a.names))
				byKey[key(name)], a.names, lines = place, append(a.names, name), append(lines, r.line)
			} else if name != a.names[place] {
				respelt = append(respelt, name)
			}
			byCell[c] = place
		}
		b.pairs[i][side] = place
	}
	if respelt != nil {
		b.warn("took %s for the %s spelt the same but for case", some(respelt), noun)
	}
	return a, nil
}

// checkPairs refuses a pair of names that has two rows. It sorts the rows by their
// first name, by counting, so that time and memory go with the rows and not with all possible pairs.
func (b *block) checkPairs() error {
	starts := make([]int32, len(b.down.names)+1)
	for _, pair := range b.pairs {
		starts[pair[0]+1]++
	}
	for i := range b.down.names {
		starts[i+1] += starts[i]
	}
	order := make([]int32, len(b.pairs))
	for i, pair := range b.pairs {
		order[starts[pair[0]]] = int32(i)
		starts[pair[0]]++
	}
	last := slices.Repeat([]int32{-1}, len(b.across.names))
	for _, i := range order {
		pair := b.pairs[i]
		if earlier := last[pair[1]]; earlier >= 0 && b.pairs[earlier] == pair {
			return fmt.Errorf("row %d: %s %s with %s %s is a duplicate of row %d: keep one, or average them", b.body[i].line,
				b.down.noun, quote(b.down.names[pair[0]]), b.across.noun, quote(b.across.names[pair[1]]), b.body[earlier].line)
		}
		last[pair[1]] = i
	}
	return nil
}
