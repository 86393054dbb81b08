package part

import (
	"maps"
	"reflect"
	"slices"
)

// Settings hold what a request says, by the name of its flag: a []float64, an
// int, a string, or true.
type Settings map[string]any

// Has reports whether there is a value, as there is for a switch that is on.
func (s Settings) Has(name string) bool { return s[name] != nil }

// Set gives a value, unless it is the zero of its type, which stands for none.
func (s Settings) Set(name string, value any) {
	if !reflect.ValueOf(value).IsZero() {
		s[name] = value
	}
}

// List returns all the numbers of a grid or a list.
func (s Settings) List(name string) []float64 {
	list, _ := s[name].([]float64)
	return list
}

// Number returns a parameter's value at a point, and 0 where it has none.
func (s Settings) Number(name string) float64 {
	if n, ok := s[name].(int); ok {
		return float64(n)
	}
	if list := s.List(name); len(list) > 0 {
		return list[0]
	}
	return 0
}

// Count is [Settings.Number] for a whole number.
func (s Settings) Count(name string) int { return int(s.Number(name)) }

// Choice returns the name of the part that a flag chooses.
func (s Settings) Choice(flag string) string {
	name, _ := s[flag].(string)
	return name
}

// AnyPositive reports whether a parameter is above 0 anywhere in the grid.
func (s Settings) AnyPositive(name string) bool {
	return slices.ContainsFunc(s.List(name), func(x float64) bool { return x > 0 })
}

// Values are what a part may consult: the settings, and what follows from the
// request as a whole.
type Values struct {
	Settings
	*Facts

	Seed      uint64
	Inputs    int  // channels in the signal that reaches the part
	ExactSize bool // a world is to give the single odors of a pair
}

// Facts hold for all points of a grid.
type Facts struct {
	Uses                Level
	Method              string
	Simulated, Analytic bool // what kind of method that is
	Seeded              bool // some parameter brings random numbers

	// The sizes that a matrix, a list or a user's world dictates, or 0.
	Receptors, Ligands int

	Measured  bool   // the matrix is given
	OneMatrix bool   // it is given, or drawn once
	OwnOdors  bool   // the world is given, so that no parameter describes it
	PairSize  string // the parameter that gives the exact size of a pair's odors, if they have one
	// PaperPairs are those of Fig. 3 in an ensemble, where it does not matter which ligands they have.
	PaperPairs bool
	ScaleFree  bool // nothing in the circuit can tell one concentration from another
}

// With returns the values with one setting replaced.
func (v Values) With(name string, value any) Values {
	v.Settings = maps.Clone(v.Settings)
	v.Settings[name] = value
	return v
}

// Size returns that of the odors whose activity counts: in a pair, the size of
// the background or of either odor.
func (v Values) Size() float64 {
	if v.PairSize != "" {
		return v.Number(v.PairSize)
	}
	return v.Number("size")
}

// AllLigands returns N_L.
func (v Values) AllLigands() int {
	if v.PaperPairs {
		return max(256, 2*int(v.Size())) // any number that has room for both odors
	}
	return v.Count("ligands")
}
