package measured

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// ReadOdors reads a table of concentrations, and matches its ligands to those of
// the matrix by name: the exact spelling if there is one, and else ignoring case.
// The table is either wide, or long with an odor, a ligand and a concentration in each
// row, which is also the order of the file's Columns. The names tell whether a wide
// table has its ligands in rows or in columns. Values, LigandsInColumns and DropEmpty
// do not apply.
func ReadOdors(f File, m *receptor.Matrix) (names []string, odors []odor.Odor, r Report, err error) {
	if m == nil {
		return nil, nil, Report{}, errors.New("reading odors needs a matrix, for its ligands' names")
	}
	r, err = f.read(func(t *frame) (err error) {
		names, odors, err = f.odors(t, newLigandIndex(m))
		return err
	})
	return names, odors, r, err
}

// ligandIndex finds a matrix's ligands by name.
type ligandIndex struct {
	names  []string
	places map[string][]int // by key
}

func newLigandIndex(m *receptor.Matrix) ligandIndex {
	index := ligandIndex{m.LigandNames(), map[string][]int{}}
	for i, name := range index.names {
		index.places[key(name)] = append(index.places[key(name)], i)
	}
	return index
}

// find returns the places of the ligands that a name could mean.
func (x ligandIndex) find(name string) []int {
	places := x.places[key(name)]
	if exact := slices.DeleteFunc(slices.Clone(places), func(i int) bool { return tidy(x.names[i]) != name }); len(exact) > 0 {
		return exact
	}
	return places
}

func (x ligandIndex) has(name string) bool { return x.places[key(name)] != nil }

// identity is the same for two names that mean one ligand.
func (x ligandIndex) identity(name string) string { return fmt.Sprint(key(name), x.find(name)) }

// match returns the place in the matrix of each name.
func (x ligandIndex) match(a axis) ([]int, error) {
	places := make([]int, len(a.names))
	unknown := slices.DeleteFunc(slices.Clone(a.names), x.has)
	for i, name := range a.names {
		found := x.find(name)
		if found == nil {
			err := fmt.Errorf("%s: the matrix has no ligand %s; the nearest is %s", a.place(i), quote(name), quote(nearest(name, x.names)))
			if len(unknown) > 1 {
				err = fmt.Errorf("%w; also unknown: %s", err, some(unknown[1:]))
			}
			return nil, err
		}
		if places[i] = found[0]; len(found) > 1 {
			return nil, fmt.Errorf("%s: the matrix has several ligands named %s: spell it as one of %s", a.place(i), quote(name),
				firstFew(found, func(i int) string { return quote(x.names[i]) }))
		}
	}
	return places, nil
}

// share returns the fraction of the names that are ligands.
func (x ligandIndex) share(n int, name func(i int) string) float64 {
	n = min(n, 1000)
	known := 0
	for i := range n {
		if x.has(name(i)) {
			known++
		}
	}
	return float64(known) / float64(max(n, 1))
}

func (x ligandIndex) shareOfColumn(t *frame, j int) float64 {
	return x.share(len(t.body), func(i int) string { return t.spelling(t.body[i].at(j)) })
}

func (f File) odors(t *frame, index ligandIndex) ([]string, []odor.Odor, error) {
	t.scale = scales["linear"]
	if err := t.choose(f); err != nil {
		return nil, nil, err
	}
	b, transposed, err := f.odorBlock(t, index)
	if err != nil {
		return nil, nil, err
	}
	if err := b.mergeRepeats(); err != nil {
		return nil, nil, err
	}
	names, ligands := b.down.names, b.across
	if transposed {
		names, ligands = b.across.names, b.down
	}
	places, err := index.match(ligands)
	if err != nil {
		return nil, nil, err
	}
	odors := make([]odor.Odor, len(names))
	amounts := amounts{frame: t}
	err = b.each(func(k, i int, r row, column int) error {
		if transposed {
			k, i = i, k
		}
		c, _, err := amounts.take(r, column)
		if c > 0 {
			odors[k] = append(odors[k], odor.Component{Ligand: places[i], Concentration: c})
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	if amounts.positive == 0 && amounts.negative > 0 {
		return nil, nil, fmt.Errorf("no concentration is positive (%s): give concentrations, not their logarithms", amounts.firstNegative)
	}
	amounts.report(len(b.body)*len(b.values) - amounts.numbers)
	var empty []string
	for k, o := range odors {
		// In the matrix's order, the sums round alike however the file is laid out.
		slices.SortFunc(o, func(a, b odor.Component) int { return cmp.Compare(a.Ligand, b.Ligand) })
		if o == nil {
			empty = append(empty, names[k])
		}
	}
	if empty != nil {
		t.warn("kept %s without any ligand: %s", count(len(empty), "odor"), some(empty))
	}
	return names, odors, nil
}

// odorBlock finds the layout. In a transposed block the ligands run down.
func (f File) odorBlock(t *frame, index ligandIndex) (b *block, transposed bool, err error) {
	odorAxis, ligandAxis := axis{noun: "odor"}, axis{noun: "ligand", identity: index.identity}
	ligands := t.headedBy(ligandWords)
	odors := t.headedBy(odorWords)
	down, across, isLong, err := t.longColumns(f.Layout, odors, ligands)
	if err != nil {
		return nil, false, err
	}
	isKnown := func(name string) bool {
		return index.has(name) || baselineWords[term(name)] || term(name) == "reference"
	}
	if isLong {
		if ligands < 0 && t.chosen == nil && index.shareOfColumn(t, down) > index.shareOfColumn(t, across) {
			down, across = across, down
		}
		b, err = t.long(down, across, odorAxis, ligandAxis, amountWords, isKnown)
		return b, false, err
	}
	if transposed, err = ligandsRunDown(t, index); err != nil {
		return nil, false, err
	}
	if transposed {
		names := t.headings[t.findNames(index.has)]
		b, err = t.wide(ligandAxis, odorAxis, func(name string) bool { return isKnown(name) || name != names && odorWords[term(name)] })
	} else {
		b, err = t.wide(odorAxis, ligandAxis, isKnown)
	}
	return b, transposed, err
}

// ligandsRunDown compares the names of a wide table's rows and columns with the ligands'.
func ligandsRunDown(t *frame, index ligandIndex) (bool, error) {
	names := t.findNames(index.has)
	if names < 0 || t.isIndex(names) {
		return false, nil
	}
	values := t.filter(func(j int) bool { return j != names && t.whyAside(j) == "" })
	down := index.shareOfColumn(t, names)
	across := index.share(len(values), func(k int) string { return t.headings[values[k]] })
	heading := term(t.headings[names])
	switch {
	case down > 0 && across > 0 && (ligandWords[heading] || odorWords[heading]), down == 0 && across == 0:
		return ligandWords[heading] || len(values) == 0, nil
	case down == across:
		return false, fmt.Errorf("both the rows and the columns are named as ligands: head %s \"odor\" or \"ligand\"", t.column(names))
	}
	return down > across, nil
}
