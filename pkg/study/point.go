package study

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"odorcode/internal/check"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

// A point is one combination of a grid: a request in which every parameter
// that plays a part has one value. This file turns it into a model.
type point struct {
	Request
	plan *plan
}

func (pt *point) get(param parameter) float64 { return param.field(&pt.Request).value() }

func (pt *point) seed() uint64 { return uint64(pt.Seed.value()) }

// channels returns N_R.
func (pt *point) channels() float64 {
	switch {
	case pt.Matrix != nil:
		return float64(pt.Matrix.Receptors())
	case pt.Receptors != nil:
		return pt.Receptors.value()
	case pt.Xi != nil:
		return float64(len(pt.Xi))
	case pt.Susceptibility != nil:
		return float64(len(pt.Susceptibility))
	}
	return 32
}

// ligands returns N_L.
func (pt *point) ligands() float64 {
	switch {
	case pt.Matrix != nil:
		return float64(pt.Matrix.Ligands())
	case pt.OwnWorld != nil:
		return float64(pt.OwnWorld.Ligands())
	case pt.Classes != nil:
		total := 0.0
		for _, c := range pt.Classes {
			total += float64(c.Ligands)
		}
		return total
	case pt.Ligands != nil:
		return pt.Ligands.value()
	case pt.plan.paperPairs():
		return max(256, 2*pt.size()) // any number that has room for both odors
	}
	return 256
}

// size returns the size of the odors whose activity counts: in a pair, that of
// the background or of either odor.
func (pt *point) size() float64 {
	if pt.Quantity == Target {
		return pt.Background.value()
	}
	return pt.Size.value()
}

func (pt *point) defaultSize() float64 {
	size := min(25.6, pt.ligands()/10)
	switch {
	case pt.Quantity == Overlap:
		return 8
	case pt.World == "fixed-size":
		return max(1, math.Round(size))
	}
	return size
}

func (pt *point) defaultDilution() float64 {
	if pt.AsPublished {
		return pt.size() * pt.size()
	}
	return pt.size()
}

// checkShape checks the sizes that depend on one another.
func (pt *point) checkShape() error {
	same := func(name string, given Values, has float64) error {
		return check.That(given == nil || given.value() == has, name, given.value(),
			check.Number(has)+", as in the matrix or the odors that were given")
	}
	errs := []error{same("receptors", pt.Receptors, pt.channels()), same("ligands", pt.Ligands, pt.ligands())}
	switch {
	case pt.Quantity == Overlap:
		errs = append(errs, whole(1, 1e6)("size", pt.size()), whole(0, pt.size())("shared", pt.Shared.value()),
			check.That(2*pt.size()-pt.Shared.value() <= pt.ligands(), "size", pt.size(),
				fmt.Sprintf("small enough for both odors to fit into %.0f ligands", pt.ligands())))
	case pt.Quantity == Target:
		errs = append(errs, whole(1, pt.ligands()-1)("background", pt.size()))
	case pt.World == "fixed-size":
		errs = append(errs, whole(0, pt.ligands())("size", pt.size()))
	}
	return check.First(errs...)
}

// concentration returns the μ and σ of a present ligand.
func (pt *point) concentration() (mean, stdDev float64) {
	if pt.Mu == nil {
		return 1, 0
	}
	return pt.Mu.value(), pt.Mu.value() * pt.CV.value()
}

// world returns the point's odors, with name in place of its World.
func (pt *point) world(name string) (w odor.World, err error) {
	ligands, size := int(pt.ligands()), pt.size()
	mean, stdDev := pt.concentration()
	switch {
	case pt.OwnWorld != nil:
		return pt.OwnWorld, nil
	case pt.Classes != nil:
		return odor.NewEnvironment(pt.Classes...)
	case name == "fixed-size":
		w, err = odor.FixedSize(ligands, int(size), mean, stdDev)
	case name == "zipf":
		w, err = odor.Zipf(ligands, size, pt.Exponent.value(), mean, stdDev)
	case name == "blends":
		w, err = odor.Blends(ligands, pt.Sources.count(), size, mean, stdDev)
	default:
		w, err = odor.Uniform(ligands, size, mean, stdDev)
	}
	if pt.Concentrations == "exponential" {
		w = odor.Exponential(w)
	}
	return w, err
}

// ensemble returns the point's receptors, with log-normal factors drawn from seed.
func (pt *point) ensemble(seed uint64) (receptor.Ensemble, error) {
	e := receptor.Ensemble{Receptors: int(pt.channels()), Lambda: pt.Lambda.value(), Factors: slices.Clone(pt.Xi)}
	if err := e.Validate(); err != nil {
		return e, err
	}
	first := pt.Xi1 != nil && pt.Xi1.value() != 1
	if !first && pt.XiVariance.value() == 0 {
		return e, nil
	}
	factors, err := receptor.LogNormalFactors(e.Receptors, pt.XiVariance.value(), seed)
	if err != nil {
		return e, err
	}
	if first {
		factors[0] *= pt.Xi1.value()
	}
	if e.Factors != nil {
		floats.Mul(factors, e.Factors)
	}
	e.Factors = factors
	return e, check.First(check.Between("xi1", pt.Xi1.value(), 0, 1e50), e.Validate())
}

func (pt *point) model() (simulate.Model, error) {
	m := simulate.Model{
		FixedMatrix: pt.FixedMatrix,
		Matrix:      pt.Matrix,
		Saturation:  pt.Saturation.value(),
		Noise:       encode.Noise{Multiplicative: pt.Noise.value(), Additive: pt.AdditiveNoise.value()},
	}
	var worldErr, receptorErr error
	m.Odors, worldErr = pt.world(pt.World)
	m.Receptors, receptorErr = pt.ensemble(pt.seed())
	return m, check.First(worldErr, receptorErr, m.Noise.Validate())
}

// strengthParameter returns the parameter that sets how sparse the rule's codes are.
func (pt *point) strengthParameter() parameter {
	name := map[string]string{"fixed": "threshold", "primacy": "winners", "divisive": "gain"}[pt.Rule]
	if name == "" {
		name = "alpha"
	}
	return parameters[slices.IndexFunc(parameters, func(p parameter) bool { return p.name == name })]
}

func (pt *point) strength() float64 { return pt.get(pt.strengthParameter()) }

// rule returns the point's rule at a strength.
func (pt *point) rule(strength float64) encode.Rule {
	switch pt.Rule {
	case own:
		return pt.OwnRule
	case "fixed":
		return encode.Fixed{Threshold: strength}
	case "primacy":
		return encode.Primacy{Winners: int(strength)}
	case "divisive":
		return encode.Divisive{Sigma: pt.Sigma.value(), Gain: strength}
	}
	return encode.Global{Alpha: strength, Susceptibility: pt.Susceptibility}
}
