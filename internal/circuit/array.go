package circuit

import (
	"cmp"
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"odorcode/internal/check"
	"odorcode/internal/paper"
	"odorcode/internal/part"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

// The parts in this file are fields of the model.
func sets(set func(*simulate.Model, part.Values) error) func(part.Values) (any, error) {
	return func(v part.Values) (any, error) {
		return edit(func(c *Circuit) error { return set(&c.Model, v) }), nil
	}
}

var sizesPart = part.Part{
	Parameters: []part.Parameter{
		{Name: "receptors", Meaning: "receptor types N_R", Unit: "channels", Range: part.Whole(1, 1e6), Formula: true,
			Default: part.From(check.Number(paper.Receptors), func(v part.Values) float64 { return float64(cmp.Or(v.Receptors, paper.Receptors)) })},
		{Name: "ligands", Meaning: "ligands N_L", Unit: "ligands", Range: part.Whole(1, 1e9), Formula: true,
			Default: part.From(check.Number(paper.Ligands), func(v part.Values) float64 { return float64(cmp.Or(v.Ligands, paper.Ligands)) }),
			Applies: func(v part.Values) bool { return !v.PaperPairs }},
	},
	Check: func(v part.Values) error {
		same := func(name string, dictated bool, has int) error {
			return check.That(!dictated || v.Count(name) == has, name, v.Number(name), check.Number(float64(has))+", as in the matrix or the odors that were given")
		}
		return check.First(same("receptors", v.Measured, v.Receptors), same("ligands", v.Ligands > 0, v.Ligands))
	},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		m.Receptors.Receptors = v.Count("receptors")
		return nil
	}),
}

var matrixPart = part.Part{
	Name: "sensitivities",
	Parameters: []part.Parameter{
		{Name: "lambda", Meaning: "sensitivity width λ", Help: "the standard deviation of ln S", Range: part.Between(0, 10), Default: part.Is(paper.Lambda),
			Formula: true, Applies: func(v part.Values) bool { return !v.Measured }},
		{Name: fixedMatrix, Meaning: "simulate one animal", Help: "one matrix from the seed, in place of a fresh one for each odor", Kind: part.Switch, Animal: part.Always},
	},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		m.Receptors.Lambda, m.FixedMatrix = v.Number("lambda"), v.Has(fixedMatrix)
		return nil
	}),
}

const fixedMatrix = "fixed-matrix"

var densityPart = part.Part{
	Name: "density",
	Parameters: []part.Parameter{{
		Name: "density", Meaning: "density of the matrix p", Help: "the probability that an entry of a random matrix is kept", Range: part.Share, Default: part.OffAt(1),
	}},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		if m.Density = v.Number("density"); v.Measured {
			return errors.New("--density thins out a random matrix, and cannot go with --matrix")
		}
		return nil
	}),
}

var factorsPart = part.Part{
	Name: "xi",
	Parameters: []part.Parameter{
		{Name: "xi", Meaning: "a factor ξₙ on each receptor", Kind: part.PerReceptor, Range: part.NonNegative, Formula: true},
		{Name: "xi1", Meaning: "sensitivity of the first receptor ξ₁", Help: "a further factor", Range: part.Between(0, 1e50), Default: part.Is(1),
			Formula: true, Applies: func(v part.Values) bool { return v.Uses.Has(part.Model) || v.Has("xi1") }},
		{Name: "xi-variance", Meaning: "variation of the receptors var(ξ)/⟨ξ⟩²", Help: "further log-normal factors, drawn from the seed", Range: part.NonNegative, Default: part.Is(0),
			Formula: true, Applies: func(v part.Values) bool { return v.Uses.Has(part.Model) || v.Has("xi-variance") },
			Seeded: true, Animal: func(v part.Values) bool { return v.AnyPositive("xi-variance") }},
	},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		array := &m.Receptors
		array.Factors = slices.Clone(v.List("xi"))
		first := v.Has("xi1") && v.Number("xi1") != 1
		if err := array.Validate(); err != nil || !first && v.Number("xi-variance") == 0 {
			return err
		}
		factors, err := receptor.LogNormalFactors(array.Receptors, v.Number("xi-variance"), v.Seed)
		if err != nil {
			return err
		}
		if first {
			factors[0] *= v.Number("xi1")
		}
		if array.Factors != nil {
			floats.Mul(factors, array.Factors)
		}
		array.Factors = factors
		return nil
	}),
}

var saturationPart = part.Part{
	Name: "saturation", History: []part.Change{part.Redrawn},
	Parameters: []part.Parameter{{
		Name: "saturation", Meaning: "saturation κ", Help: "a linear excitation x becomes x/(1 + κx)", Unit: part.PerExcitation, Range: part.NonNegative, Default: part.OffAt(0),
	}},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		m.Saturation = v.Number("saturation")
		return nil
	}),
}

var antagonismPart = part.Part{
	Name: "antagonism",
	Parameters: []part.Parameter{
		{Name: "efficacy", Meaning: "efficacy width w", Help: "the standard deviation of ln η, where η is how strongly a bound ligand activates",
			Range: part.Between(0, 10), Default: part.OffAt(0), Seeded: true, Animal: func(v part.Values) bool { return v.Measured }},
		{Name: "efficacy-correlation", Meaning: "correlation of efficacy and sensitivity ρ", Help: "that of ln η with ln S",
			With: "efficacy", Range: part.Between(-1, 1), Default: part.Is(0)},
	},
	Make: sets(func(m *simulate.Model, v part.Values) error {
		m.Efficacy, m.EfficacyCorrelation = v.Number("efficacy"), v.Number("efficacy-correlation")
		return nil
	}),
}
