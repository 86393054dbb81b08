package study

import (
	"math"

	"odorcode/internal/check"
)

// A parameter is a field of Request that can span a grid.
type parameter struct {
	name, description string
	field             func(*Request) *Values
	valid             func(name string, x float64) error
	applies           func(*plan) bool     // whether the result can depend on it
	fallback          func(*point) float64 // the default, from the parameters above; nil if it has none
}

// parameters are in the order of a table's columns. The rows run through the
// last parameter fastest.
var parameters = []parameter{
	{"activity", "wanted mean activity ⟨aₙ⟩", func(r *Request) *Values { return &r.Activity },
		fraction, (*plan).encodes, nil},
	{"alpha", "inhibition strength α", func(r *Request) *Values { return &r.Alpha },
		check.NonNegative, strengthOf("global"), constant(1.4)},
	{"threshold", "fixed threshold", func(r *Request) *Values { return &r.Threshold },
		check.NonNegative, strengthOf("fixed"), constant(35.84)},
	{"winners", "winning channels K", func(r *Request) *Values { return &r.Winners },
		whole(0, 1e6), strengthOf("primacy"), func(p *point) float64 { return max(1, math.Round(p.channels()/10)) }},
	{"gain", "gain of inhibition m", func(r *Request) *Values { return &r.Gain },
		check.NonNegative, strengthOf("divisive"), func(p *point) float64 { return 1.4 / p.channels() }},
	{"sigma", "half-maximal excitation σ", func(r *Request) *Values { return &r.Sigma },
		check.NonNegative, func(p *plan) bool { return p.encodes() && p.Rule == "divisive" }, constant(0)},
	{"receptors", "receptor types N_R", func(r *Request) *Values { return &r.Receptors },
		whole(1, 1e6), (*plan).averages, (*point).channels},
	{"ligands", "ligands N_L", func(r *Request) *Values { return &r.Ligands },
		whole(1, 1e9), (*plan).countsLigands, (*point).ligands},
	{"size", "odor size s", func(r *Request) *Values { return &r.Size },
		check.NonNegative, (*plan).sizesOdors, (*point).defaultSize},
	{"mu", "mean concentration μ", func(r *Request) *Values { return &r.Mu },
		check.Positive, (*plan).scalesOdors, constant(1)},
	{"cv", "concentration variability σ/μ", func(r *Request) *Values { return &r.CV },
		check.NonNegative, func(p *plan) bool { return p.buildsWorld() && p.Concentrations == "lognormal" }, constant(1)},
	{"exponent", "Zipf exponent of the ligands' frequencies", func(r *Request) *Values { return &r.Exponent },
		check.NonNegative, func(p *plan) bool { return p.buildsWorld() && p.World == "zipf" }, constant(1)},
	{"sources", "sources of blends", func(r *Request) *Values { return &r.Sources },
		whole(1, 1e9), func(p *plan) bool { return p.buildsWorld() && p.World == "blends" },
		func(p *point) float64 { return min(32, p.ligands()) }},
	{"lambda", "sensitivity width λ", func(r *Request) *Values { return &r.Lambda },
		check.NonNegative, func(p *plan) bool { return p.Matrix == nil }, constant(1)},
	{"xi1", "sensitivity of the first receptor ξ₁", func(r *Request) *Values { return &r.Xi1 },
		check.NonNegative, func(p *plan) bool { return p.averages() || p.Quantity == Codes && p.Xi1 != nil }, constant(1)},
	{"xi-variance", "variation of the receptors var(ξ)/⟨ξ⟩²", func(r *Request) *Values { return &r.XiVariance },
		check.NonNegative, func(p *plan) bool { return p.averages() || p.Quantity == Codes && p.XiVariance != nil }, constant(0)},
	{"saturation", "saturation κ", func(r *Request) *Values { return &r.Saturation },
		check.NonNegative, (*plan).excites, nil},
	{"noise", "multiplicative noise", func(r *Request) *Values { return &r.Noise },
		check.NonNegative, (*plan).excites, nil},
	{"additive-noise", "additive noise", func(r *Request) *Values { return &r.AdditiveNoise },
		check.NonNegative, (*plan).excites, nil},
	{"background", "background size s", func(r *Request) *Values { return &r.Background },
		whole(1, 1e6), partOf(Target), constant(1)},
	{"dilution", "dilution of the target", func(r *Request) *Values { return &r.Dilution },
		check.Positive, partOf(Target), (*point).defaultDilution},
	{"shared", "shared ligands", func(r *Request) *Values { return &r.Shared },
		whole(0, 1e6), partOf(Overlap), constant(0)},
	{"bins", "bins of the histogram", func(r *Request) *Values { return &r.Bins },
		whole(2, 1e4), partOf(Excitations), constant(100)},
	{"bin-width", "width of a bin", func(r *Request) *Values { return &r.BinWidth },
		check.Positive, partOf(Excitations), constant(0.05)},
	{"samples", "simulated odors", func(r *Request) *Values { return &r.Samples },
		whole(1, 1e13), func(p *plan) bool { return p.Method == Simulate && p.drawsOdors() }, constant(1e5)},
	{"seed", "random seed", func(r *Request) *Values { return &r.Seed },
		whole(0, 1<<53-1), (*plan).random, constant(1)},
}

func constant(x float64) func(*point) float64 { return func(*point) float64 { return x } }

func fraction(name string, x float64) error { return check.Inside(name, x, 0, 1) }

func whole(low, high float64) func(string, float64) error {
	valid := "a whole number from " + check.Number(low) + " to " + check.Number(high)
	return func(name string, x float64) error {
		return check.That(x >= low && x <= high && x == math.Trunc(x), name, x, valid)
	}
}

func partOf(q Quantity) func(*plan) bool { return func(p *plan) bool { return p.Quantity == q } }

// strengthOf is true of the one parameter of a rule that Activity would solve for.
func strengthOf(rule string) func(*plan) bool {
	return func(p *plan) bool { return p.encodes() && p.Rule == rule && p.Activity == nil }
}

// averages reports whether the quantity belongs to a model, not just to a file.
func (p *plan) averages() bool { return p.Quantity != Codes && p.Quantity != Fit }

// excites reports whether any receptor meets an odor.
func (p *plan) excites() bool { return p.Quantity == Codes || p.drawsOdors() }

func (p *plan) encodes() bool { return p.excites() && (p.Quantity != Excitations || p.Tune != "") }

func (p *plan) drawsOdors() bool {
	return p.averages() && (p.Quantity != Sensitivities || p.Tune != "")
}

// buildsWorld reports whether the parameters describe the odors.
func (p *plan) buildsWorld() bool { return p.drawsOdors() && p.OwnWorld == nil && p.Classes == nil }

func (p *plan) pairs() bool { return p.Quantity == Target || p.Quantity == Overlap }

// paperPairs reports whether the odors are those of Fig. 3, in an ensemble,
// where it does not matter which ligands they have.
func (p *plan) paperPairs() bool {
	return p.pairs() && p.buildsWorld() && p.World == "independent" && p.Concentrations == "constant" && !p.oneMatrix()
}

func (p *plan) oneMatrix() bool { return p.FixedMatrix || p.Matrix != nil }

func (p *plan) countsLigands() bool { return p.averages() && !p.paperPairs() }

func (p *plan) sizesOdors() bool {
	return p.Quantity == Overlap || p.buildsWorld() && p.Quantity != Target
}

// scalesOdors is false of the paper's pairs unless something in the model can
// tell one concentration from another.
func (p *plan) scalesOdors() bool {
	invariant := (p.Rule == "global" || p.Rule == "primacy") && p.Saturation == nil && p.AdditiveNoise == nil
	return p.buildsWorld() && (!p.paperPairs() || !invariant || p.Mu != nil)
}

func (p *plan) random() bool {
	return p.Method == Simulate || p.Quantity == Fit ||
		p.XiVariance.anyPositive() || p.Noise.anyPositive() || p.AdditiveNoise.anyPositive()
}
