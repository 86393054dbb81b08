// Package part is the language in which the parts of a circuit describe
// themselves: their parameters, their version, and what they can do. Flags, help,
// range checks, columns, provenance and the manual's tables all follow from it.
//
// A part can do only what it says. One that does not mention a formula has none,
// so the exact method declines it.
package part

import (
	"fmt"
	"slices"
	"strings"
)

// A Part is a world, a stage, a rule, a tuning, a measure or a quantity.
type Part struct {
	Name       string
	Summary    string
	Parameters []Parameter // one with the name of an earlier part's takes its place
	History    []Change    // an entry for each time that its results changed

	// Make returns the part at a point of a grid, or nil if it does nothing there.
	Make func(Values) (any, error)
	// Check refuses values that are in range, but do not go together.
	Check func(Values) error
	// Abilities is made by [Of], for a part whose type is public.
	Abilities func(made any) any

	Adds, Drops Level // what a result depends on with it, and what no longer

	Formula    bool   // approx and exact cover it
	Strength   string // the parameter that --activity solves for
	OneMatrix  bool   // it implies --fixed-matrix
	PaperPairs bool   // the pairs of odors in the paper's Fig. 3 are made with it
	Amplifies  bool   // it can turn other random numbers into another result altogether
}

// Version is 1, and rises with each entry of the History.
func (p *Part) Version() int { return 1 + len(p.History) }

// A Change is what became of a part's results in a new version. It decides how
// an older file is verified. A larger one includes the smaller ones.
type Change int

const (
	Unchanged  Change = iota
	Corrected         // errors and notes changed, and values did not
	Redrawn           // a simulation draws other random numbers, or rounds otherwise
	Superseded        // the values changed for good
)

// A Slot is a place in a request that one of its parts fills.
type Slot struct {
	Title   string // under which help and manual list it
	Flag    string // chooses among the parts; empty if there is only one
	Meaning string // of that flag
	Needs   Level
	Parts   []*Part // the first is the default
}

// Only returns the slot of a part that has no rival.
func Only(title string, needs Level, p Part) Slot {
	return Slot{Title: title, Needs: needs, Parts: []*Part{&p}}
}

// Choose returns the part that the settings name, or the default.
func (s Slot) Choose(settings Settings) (*Part, error) {
	name := settings.Choice(s.Flag)
	for _, p := range s.Parts {
		if name == "" || name == p.Name {
			return p, nil
		}
	}
	return nil, fmt.Errorf("--%s must be one of %s, not %q", s.Flag, strings.Join(s.Names(), ", "), name)
}

// Names returns what the slot's flag takes.
func (s Slot) Names() (names []string) {
	for _, p := range s.Parts {
		if p.Name != "" {
			names = append(names, p.Name)
		}
	}
	return names
}

// Parameters returns those of all its parts.
func (s Slot) Parameters() (parameters []Parameter) {
	for _, p := range s.Parts {
		parameters = append(parameters, p.Parameters...)
	}
	return parameters
}

// Among returns the slot with only the named parts, the first of them as its default.
func (s Slot) Among(names ...string) Slot {
	all := s
	s.Parts = nil
	for _, name := range names {
		s.Parts = append(s.Parts, all.Parts[slices.IndexFunc(all.Parts, func(p *Part) bool { return p.Name == name })])
	}
	return s
}

// Prefix starts the explanation of a parameter that only one of the slot's parts has.
func (s Slot) Prefix(owner *Part) string {
	if s.Flag == "" {
		return ""
	}
	return owner.Name + ": "
}

// Key is how a provenance and a message name one of the slot's parts.
func (s Slot) Key(p *Part) string { return strings.TrimSpace(s.Flag + " " + p.Name) }

// A Level is a set of the things that a quantity can depend on.
type Level uint

const (
	Array  Level = 1 << iota // receptors and their factors
	Model                    // an average over a model, and not just the contents of a file
	Odors                    // a world
	Signal                   // the stages
	Code                     // a rule

	Never // for a slot that nothing uses

	Everything = Array | Model | Odors | Signal | Code
)

// Has reports whether l includes all of other.
func (l Level) Has(other Level) bool { return l&other == other }
