package part

import (
	"math"
	"strings"

	"odorcode/internal/check"
)

// A Parameter is a flag of the command, a field of study.Request, and a column.
type Parameter struct {
	Name    string
	Meaning string // with its symbol; it describes the column and labels an axis
	Help    string // what help and manual say after the meaning
	Unit    string // empty for a pure number
	Kind    Kind
	Range   Range
	Default Default

	With    string            // the parameter without which it has no meaning
	Applies func(Values) bool // whether a result can depend on it; nil if always
	Animal  func(Values) bool // whether it draws something once from the seed, for all odors

	Formula    bool // approx and exact take it into account
	Seeded     bool // it brings random numbers into any method
	Estimation bool // it is not of the model, and so has a column only if it has several values
	Resizes    bool // with it, the channels are no longer the receptors
}

// Explained returns the meaning, followed by the help.
func (p Parameter) Explained() string { return strings.TrimSuffix(p.Meaning+"; "+p.Help, "; ") }

// Kind is the shape of a parameter's value.
type Kind int

const (
	Grid        Kind = iota // numbers, each of which gives a point
	PerReceptor             // a list with a number for each receptor
	PerChannel              // a list with a number for each channel
	Count                   // one whole number
	Switch
)

// The units of what can tell one concentration from another.
const (
	Excitation    = "excitation"
	PerExcitation = "1/excitation"
)

// Always is for Applies and Animal.
func Always(Values) bool { return true }

// A Range is the values that a parameter can take.
type Range struct {
	Text     string // completes "must be"
	Whole    bool
	contains func(x float64) bool
}

// The usual ranges.
var (
	NonNegative = Range{Text: "finite and at least 0", contains: func(x float64) bool { return x >= 0 && x <= math.MaxFloat64 }}
	Positive    = Range{Text: "finite and above 0", contains: func(x float64) bool { return x > 0 && x <= math.MaxFloat64 }}
	Fraction    = Range{Text: "above 0 and below 1", contains: func(x float64) bool { return x > 0 && x < 1 }}
	Share       = Range{Text: "above 0 and at most 1", contains: func(x float64) bool { return x > 0 && x <= 1 }}
	Finite      = Range{Text: "finite", contains: func(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }}
)

// Between includes both ends.
func Between(low, high float64) Range {
	return Range{Text: "from " + check.Number(low) + " to " + check.Number(high), contains: func(x float64) bool { return x >= low && x <= high }}
}

// Whole is the whole numbers of [Between].
func Whole(low, high float64) Range {
	r := Between(low, high)
	return Range{"a whole number " + r.Text, true, func(x float64) bool { return r.contains(x) && x == math.Trunc(x) }}
}

// Check returns an error that names the parameter, unless x is in the range.
func (r Range) Check(name string, x float64) error { return check.That(r.contains(x), name, x, r.Text) }

// A Default is the value of a parameter that is left out.
type Default struct {
	Text    string
	Value   func(Values) float64 // nil if the parameter then has no value, and no column
	neutral float64
}

// Is returns a constant default.
func Is(x float64) Default { return From(check.Number(x), func(Values) float64 { return x }) }

// From returns a default that follows from the parameters before it.
func From(text string, value func(Values) float64) Default { return Default{Text: text, Value: value} }

// OffAt is for a parameter that changes nothing at x, or if it is left out.
func OffAt(x float64) Default { return Default{Text: check.Number(x), neutral: x} }

// On reports whether the parameter has a value that changes anything, be it by default.
func (p Parameter) On(s Settings) bool {
	if p.With != "" && !s.AnyPositive(p.With) {
		return false
	}
	if p.Kind != Grid || p.Default.Value != nil {
		return s.Has(p.Name) || p.Default.Value != nil
	}
	for _, x := range s.List(p.Name) {
		if x != p.Default.neutral {
			return true
		}
	}
	return false
}
