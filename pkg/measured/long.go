package measured

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"odorcode/internal/rows"
)

// longColumns returns the two columns of names of a long table, or ok = false for a
// wide table. Those that the header has identified are given, and the others are -1.
func (t *frame) longColumns(layout string, first, second int) (_, _ int, ok bool, err error) {
	if t.chosen != nil {
		return t.chosen[0], t.chosen[1], true, nil
	}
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
func (t *frame) long(first, second int, down, across axis, words map[string]bool, isKnown func(string) bool) (*block, error) {
	others := t.filter(func(j int) bool { return j != first && j != second })
	value, err := t.findValues(others, words)
	if err != nil {
		return nil, err
	}
	if t.chosen == nil {
		t.setColumnsAside(slices.DeleteFunc(others, func(j int) bool { return j == value }), func(int) string {
			return "the values of this long table are in " + t.column(value)
		})
		if nameRank(t.headings[first]) < 3 || nameRank(t.headings[second]) < 3 {
			t.warn("read as a long table, with %ss in %s and %ss in %s", down.noun, t.column(first), across.noun, t.column(second))
		}
	}
	if err := t.dropOtherRows(isKnown, []int{value}, first, second); err != nil {
		return nil, err
	}
	b := &block{frame: t, down: down, across: across, naming: []int{first, second}, values: []int{value}, pairs: make([][2]int32, len(t.body))}
	if err := cmp.Or(b.collect(0, &b.down), b.collect(1, &b.across)); err != nil {
		return nil, err
	}
	return b, t.checkMarks(b.values)
}

// mergeLong averages the rows whose pairs of names repeat, or refuses them.
func (b *block) mergeLong() error {
	for side, a := range []*axis{&b.down, &b.across} {
		groups, err := b.unite(a)
		if err != nil {
			return err
		}
		places := b.merge(a, groups)
		for i := range b.pairs {
			b.pairs[i][side] = places[b.pairs[i][side]]
		}
	}
	if !b.averages {
		return b.checkPairs()
	}
	groups := rows.Group(len(b.pairs), func(i int) [2]int32 { return b.pairs[i] })
	for i, group := range groups {
		b.pairs[i] = b.pairs[group[0]]
	}
	b.pairs = b.pairs[:len(groups)]
	return b.average(groups, [][]int{{0}})
}

func (t *frame) findValues(columns []int, words map[string]bool) (int, error) {
	if t.chosen != nil {
		return t.chosen[2], nil
	}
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
	return 0, fmt.Errorf("the values of this long table could be in any of %s: say which with --columns, or give --layout wide", some(headings))
}

// collect lists the spellings in a column of names in the order of their first rows,
// and sets one side of the pairs.
func (b *block) collect(side int, a *axis) error {
	var lines []int
	column, places := b.naming[side], map[cell]int32{}
	a.place = func(i int) string { return b.place(lines[i], column) }
	for i, r := range b.body {
		c := r.at(column)
		if c == blankCell {
			return b.errUnnamed(r, column, a.noun)
		}
		place, ok := places[c]
		if !ok {
			place = int32(len(a.names))
			places[c], a.names, lines = place, append(a.names, b.spelling(c)), append(lines, r.line)
		}
		b.pairs[i][side] = place
	}
	return nil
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
			return fmt.Errorf("row %d: %s %s with %s %s is a duplicate of row %d: %s", b.body[i].line,
				b.down.noun, quote(b.down.names[pair[0]]), b.across.noun, quote(b.across.names[pair[1]]), b.body[earlier].line,
				b.adviseOnRepeats(int(earlier), int(i)))
		}
		last[pair[1]] = i
	}
	return nil
}
