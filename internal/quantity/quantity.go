// Package quantity holds what a request can ask for. Each quantity is one file,
// which declares its parameters, its methods and its columns.
package quantity

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"odorcode/internal/circuit"
	"odorcode/internal/paper"
	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/simulate"
)

// All are in the order of the command's help.
var All = []*Quantity{
	&activity, &counts, &excitations, &correlation, &covariance, &information, &distance, &target, &overlap,
	&detect, &trace, &tuning, &optimum, &matrix, &codes, &fit,
}

// A Quantity is what a table is of.
type Quantity struct {
	part.Part
	Examples []string // of its command's arguments
	Columns  string   // for the manual: those after the parameters
	Uses     part.Level
	Choices  []part.Slot // further slots; one with the flag of a circuit's takes its place
	PairSize string      // as in [part.Facts]

	// Its methods. It has those that are not nil.
	Simulate func(context.Context, Pass) ([]Rows, error) // rows for each rule
	Formula  func(Formulas) (Rows, error)
	Direct   func(context.Context, *circuit.Circuit, Odors) (Rows, error) // of a matrix file, with no average

	// Warnings returns what to say of every table of a request, if that is anything.
	Warnings func(part.Values) []string

	PerChannel  bool // it can give rows for each channel
	AsPublished bool // a published figure departs from the text in it, whatever the method
	ReadsOdors  bool // it takes a file of odors
	OfOneArray  bool // it describes one array, and is no mean that shares or animals could add up to
	Histogram   bool // so that a row without an event is no news
}

// The titles of the slots that are not of the circuit.
const (
	OwnTitle    = "The quantity"
	MethodTitle = "The method"
)

// Remark starts a warning that tells what a result means, where nothing is amiss.
const Remark = "note: "

// Named returns the quantity of that name.
func Named(name string) (*Quantity, error) {
	if k := slices.IndexFunc(All, func(q *Quantity) bool { return q.Name == name }); k >= 0 {
		return All[k], nil
	}
	return nil, fmt.Errorf("there is no quantity %q: use a constant such as study.Activity", name)
}

// A Pass is one run over the samples, shared by points that differ only in their rule.
type Pass struct {
	*circuit.Circuit // of the first of them
	Rules            []encode.Rule
	Options          simulate.Options
}

// Odors are those of a file.
type Odors struct {
	Names []string
	Odors []odor.Odor
}

// Slots returns those of the circuit, and then the quantity's own.
func (q *Quantity) Slots() []part.Slot {
	slots := append(slices.Clone(circuit.Slots), part.Only(OwnTitle, 0, q.Part))
	slots[len(slots)-1].Parts[0].Formula = true // whether it has one is for its Formula to say
	for _, own := range q.Choices {
		if k := slices.IndexFunc(slots, func(s part.Slot) bool { return s.Flag == own.Flag }); k >= 0 {
			slots[k] = own
		} else {
			slots = append(slots, own)
		}
	}
	return append(slots, q.estimation()...)
}

// AllSlots returns those of every quantity, one after the other.
var AllSlots = sync.OnceValue(func() (slots []part.Slot) {
	for _, q := range All {
		slots = append(slots, q.Slots()...)
	}
	return slots
})

// Parameters returns every parameter once, as it is first declared.
var Parameters = sync.OnceValue(func() (parameters []part.Parameter) {
	for _, slot := range AllSlots() {
		for _, p := range slot.Parameters() {
			if !slices.ContainsFunc(parameters, func(known part.Parameter) bool { return known.Name == p.Name }) {
				parameters = append(parameters, p)
			}
		}
	}
	return parameters
})

// Versions returns that of every part, by its key.
var Versions = sync.OnceValue(func() map[string]int {
	versions := map[string]int{}
	for _, slot := range AllSlots() {
		for _, p := range slot.Parts {
			versions[slot.Key(p)] = p.Version()
		}
	}
	return versions
})

// The parameters of the estimate, which every quantity has.
const (
	Samples     = "samples"
	Draws       = "draws"
	perChannel  = "per-channel"
	asPublished = "as-published"
)

func (q *Quantity) estimation() []part.Slot {
	only := func(needs part.Level, p ...part.Parameter) part.Slot {
		return part.Only(MethodTitle, needs, part.Part{Parameters: p})
	}
	slots := []part.Slot{
		only(part.Odors, part.Parameter{
			Name: Samples, Meaning: "simulated odors", Unit: "odors", Range: part.Whole(1, 1e13), Default: part.Is(paper.Samples),
			Estimation: true, Applies: func(v part.Values) bool { return v.Simulated }}),
		only(0, part.Parameter{
			Name: "seed", Meaning: "random seed", Range: part.Whole(0, 1<<53-1), Default: part.Is(1), Formula: true,
			Estimation: true, Applies: func(v part.Values) bool { return v.Simulated || v.Seeded || v.Uses == 0 }}), // a fit resamples its matrix
		only(part.Model, part.Parameter{
			Name: perChannel, Meaning: "rows for each channel", Help: "in place of their mean", Kind: part.Switch, Formula: true,
		}, part.Parameter{
			Name: Draws, Meaning: "average over this many animals", Help: "each draws its own factors ξ, fixed matrix and wiring; adds their standard deviation, `spread`",
			Kind: part.Count, Range: part.Whole(2, 1e6), Formula: true,
		}, part.Parameter{
			Name: asPublished, Meaning: "follow the published figures where they depart from the text",
			Help: "the variance of Figs. 5B and 5C for approx, and the dilution s² of Fig. 3B for target", Kind: part.Switch, Formula: true}),
	}
	if q.PerChannel && !q.Uses.Has(part.Model) {
		slots = append(slots, only(0, slots[2].Parts[0].Parameters[0]))
	}
	return slots
}

// CheckOptions refuses the options of the estimate that the quantity has no use for.
func (q *Quantity) CheckOptions(s part.Settings, method string) error {
	switch {
	case s.Has(perChannel) && !q.PerChannel:
		return fmt.Errorf("--per-channel does not apply to %s", q.Name)
	case s.Has(asPublished) && method != Approx && !q.AsPublished:
		return errors.New("--as-published applies to target, and otherwise needs --method approx")
	case s.Has(Draws) && s.Has(perChannel):
		return errors.New("--draws cannot go with --per-channel")
	case s.Has(Draws) && q.OfOneArray:
		return fmt.Errorf("%s describes one array, so it takes no --draws: give --seed several values", q.Name)
	}
	return nil
}
