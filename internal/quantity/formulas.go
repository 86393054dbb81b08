package quantity

import (
	"odorcode/internal/circuit"
	"odorcode/pkg/approx"
	"odorcode/pkg/exact"
	"odorcode/pkg/odor"
	"odorcode/pkg/table"
)

// The methods.
const (
	Approx   = "approx"
	Exact    = "exact"
	Simulate = "simulate"
	Direct   = "direct"
)

// Formulas are what approx and exact both offer, for one circuit.
type Formulas struct {
	*circuit.Circuit
	alpha  float64
	exact  exact.Model
	approx approx.Model
}

func formulasOf(c *circuit.Circuit) (Formulas, error) {
	env, ok := c.Model.Odors.(*odor.Environment)
	if !ok {
		return Formulas{}, circuit.Unsupported(c.Method, "odors whose ligands are not independent")
	}
	return Formulas{c, c.Number(c.Outline.Strength().Name),
		exact.Model{Odors: env, Receptors: c.Model.Receptors},
		approx.Model{Odors: env, Receptors: c.Model.Receptors, AsPublished: c.Has(asPublished)}}, nil
}

// CheckFormula reports a circuit that is outside the range of its method.
func CheckFormula(c *circuit.Circuit) error {
	f, err := formulasOf(c)
	switch {
	case err != nil || c.Method == Approx:
		return err
	case c.PairSize != "":
		return exact.SupportsPairs(c.Model.Receptors)
	}
	return f.exact.Supports()
}

// Evaluate computes the quantity by approx or exact.
func (q *Quantity) Evaluate(c *circuit.Circuit) (Rows, error) {
	f, err := formulasOf(c)
	if solve := f.exact.Alpha; err == nil && c.Outline.Solves() {
		if c.Method == Approx {
			solve = f.approx.Alpha
		}
		f.alpha, err = solve(c.WantedActivity())
	}
	if err != nil {
		return nil, err
	}
	rows, err := q.Formula(f)
	if err != nil {
		return nil, err
	}
	return rows.Adjusted(c.Outline, circuit.Adjustment{Strength: f.alpha}), nil
}

// either returns the row of a value, by the circuit's method.
func (f Formulas) either(h heading, approximate func(alpha float64) (float64, error), exactly func(alpha float64) (exact.Result, error)) (Rows, error) {
	if f.Method == Approx {
		value, err := approximate(f.alpha)
		return Rows{h.numbers(table.Value, value)}, err
	}
	result, err := exactly(f.alpha)
	return h.exactly(result), err
}

// exactly returns the columns of exact values.
func (h heading) exactly(results ...exact.Result) Rows {
	return Rows{
		h.numbers(table.Value, Each(results, func(x exact.Result) float64 { return x.Value })...),
		heading{"error", "estimated numerical error of " + h.name, h.unit}.numbers(table.Error, Each(results, func(x exact.Result) float64 { return x.Error })...),
		h.upperBound(Each(results, func(x exact.Result) float64 {
			if x.Resolved {
				return 0
			}
			return x.Error
		})),
	}
}
