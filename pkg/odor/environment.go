package odor

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"odorcode/internal/check"
	"odorcode/internal/engine"
	"odorcode/internal/part"
)

// Class is a group of ligands with the same statistics. A class may hold a
// single ligand, so that every ligand can have values of its own.
type Class struct {
	Ligands  int     // how many ligands it has
	Presence float64 // p, the probability that one of them is in an odor
	Mean     float64 // μ, the mean concentration of one that is
	StdDev   float64 // σ, the standard deviation of that concentration
}

// Environment is the paper's [World]: each ligand is present independently of
// the others, and then has a log-normal concentration.
type Environment struct {
	classes []Class
	runs    []run // one for each class
	certain []int // the classes with p = 1
	total   Moments
}

// A run places a class on the axis of cumulative hazard. There each ligand
// covers −ln(1 − p), and is present if a unit Poisson process hits it.
type run struct {
	first         int     // the number of its first ligand
	start, hazard float64 // where it begins, and what one ligand covers
	end           float64
	concentration logNormal
}

// NewEnvironment returns an environment whose ligands are numbered class by class.
func NewEnvironment(classes ...Class) (*Environment, error) {
	if len(classes) == 0 {
		return nil, errors.New("an environment needs at least one class of ligands")
	}
	e := &Environment{classes: slices.Clone(classes), runs: make([]run, len(classes))}
	first, start := 0, 0.0
	for k, c := range classes {
		concentration, err := newLogNormal(c.Mean, c.StdDev)
		if err := check.First(
			check.Between("ligands", c.Ligands, 1, maxLigands),
			check.Between("ligands", first+c.Ligands, 1, maxLigands),
			check.Between("presence", c.Presence, 0, 1), err,
		); err != nil {
			return nil, err
		}
		n, hazard := float64(c.Ligands), -math.Log1p(-c.Presence)
		if c.Presence == 1 {
			e.certain, hazard = append(e.certain, k), 0
		}
		e.runs[k] = run{first, start, hazard, start + n*hazard, concentration}
		first, start = first+c.Ligands, e.runs[k].end
		e.total.Mean += n * c.moments().Mean
		e.total.Variance += n * c.moments().Variance
	}
	return e, nil
}

// Uniform returns an environment of equal ligands, in which an odor has size
// of them on average (s = p N_L).
func Uniform(ligands int, size, mean, stdDev float64) (*Environment, error) {
	if err := checkSize(ligands, size); err != nil {
		return nil, err
	}
	return NewEnvironment(Class{ligands, size / float64(ligands), mean, stdDev})
}

// Classes returns the classes of ligands.
func (e *Environment) Classes() []Class { return slices.Clone(e.classes) }

// Ligands returns the number of ligands, N_L.
func (e *Environment) Ligands() int {
	last := len(e.classes) - 1
	if last < 0 {
		return 0
	}
	return e.runs[last].first + e.classes[last].Ligands
}

// Size returns the mean number of ligands in an odor, s = Σ p_i.
func (e *Environment) Size() float64 {
	size := 0.0
	for _, c := range e.classes {
		size += float64(c.Ligands) * c.Presence
	}
	return size
}

// Sample appends one odor to dst. It jumps from one present ligand to the
// next, so that its cost follows the odor's size and not N_L.
func (e *Environment) Sample(dst Odor, r *rand.Rand) Odor {
	for _, k := range e.certain {
		for i := range e.classes[k].Ligands {
			dst = append(dst, Component{e.runs[k].first + i, e.runs[k].concentration.draw(r)})
		}
	}
	k, next, at := 0, 0, 0.0 // the class, its next candidate, and the place on the hazard axis
	for k < len(e.runs) {
		at += r.ExpFloat64()
		if later := e.runs[k:]; at >= later[0].end {
			k, next = k+sort.Search(len(later), func(j int) bool { return at < later[j].end }), 0
			if k == len(e.runs) {
				break
			}
		}
		run := &e.runs[k]
		i := min(max(next, int((at-run.start)/run.hazard)), e.classes[k].Ligands-1)
		dst = append(dst, Component{run.first + i, run.concentration.draw(r)})
		next, at = i+1, run.start+float64(i+1)*run.hazard
	}
	return dst
}

var independentPart = part.Part{
	Name: "independent", Summary: "each ligand is present with the same probability, as in the paper",
	Formula: true, PaperPairs: true, Abilities: part.Of((*Environment).abilities),
	Make: func(v part.Values) (any, error) {
		if v.ExactSize {
			return fixedSizePart.Make(v)
		}
		mean, stdDev := concentration(v)
		return Uniform(v.AllLigands(), v.Size(), mean, stdDev)
	},
}

func (e *Environment) abilities() part.WorldAbilities {
	return part.WorldAbilities{Given: e.given, Odors: func() engine.Odors {
		classes := make([]engine.Uniform, len(e.classes))
		for k, c := range e.classes {
			classes[k] = engine.Uniform(c)
		}
		return engine.NewClasses(classes)
	}}
}

// given settles one ligand, which leaves the others as they are.
func (e *Environment) given(ligand int, present bool) any {
	k := sort.Search(len(e.runs), func(k int) bool { return e.runs[k].first > ligand }) - 1
	if p := e.classes[k].Presence; present && p == 0 || !present && p == 1 {
		return nil
	}
	return settled{e, ligand, present, e.runs[k].concentration}
}

// settled is an environment in which one ligand is always present, or never.
type settled struct {
	of            *Environment
	ligand        int
	present       bool
	concentration logNormal
}

func (w settled) Ligands() int { return w.of.Ligands() }

func (w settled) Sample(dst Odor, r *rand.Rand) Odor {
	dst = append(dst, slices.DeleteFunc(w.of.Sample(dst[len(dst):], r), func(c Component) bool { return c.Ligand == w.ligand })...)
	if w.present {
		dst = append(dst, Component{w.ligand, w.concentration.draw(r)})
	}
	return dst
}

// Settlement makes w a [part.SettledWorld].
func (w settled) Settlement() (of any, s engine.Settlement) {
	if s.Ligand = w.ligand; w.present {
		s.Median, s.Width = w.concentration.median, w.concentration.width
	}
	return w.of, s
}
