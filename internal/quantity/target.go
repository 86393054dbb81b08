package quantity

import (
	"odorcode/internal/part"
	"odorcode/pkg/approx"
	"odorcode/pkg/exact"
	"odorcode/pkg/simulate"
)

var target = Quantity{
	Part: part.Part{
		Name: "target", Summary: "The distance that a target ligand makes in a background",
		Parameters: []part.Parameter{
			{Name: "background", Meaning: "background size s", Unit: "ligands", Range: part.Whole(1, 1e6), Default: part.Is(1), Formula: true},
			{Name: "dilution", Meaning: "dilution of the target", Help: "the background's total concentration over the target's", Range: part.Positive, Formula: true,
				Default: part.From("the background's size", func(v part.Values) float64 {
					if v.Has(asPublished) {
						return v.Size() * v.Size()
					}
					return v.Size()
				})},
		},
		Check: func(v part.Values) error {
			return part.Whole(1, float64(v.AllLigands()-1)).Check("background", v.Size())
		},
		Make: func(v part.Values) (any, error) {
			return simulate.Pair{Shared: v.Count("background"), Second: 1, Dilution: v.Number("dilution")}, nil
		},
	},
	Examples: []string{"--receptors 1000 --alpha 1.5 --dilution 1:250:12:log", "--receptors 300 --background 1:24:24 --method approx"},
	Columns:  measureColumns,
	Uses:     part.Everything, PairSize: "background", Choices: []part.Slot{equalConcentrations, measures}, AsPublished: true,
	Simulate: measurePair,
	Formula: func(f Formulas) (Rows, error) {
		r, p := f.Model.Receptors, f.Pair
		return f.either(distanceHeading,
			func(alpha float64) (float64, error) { return approx.Target(r, alpha, p.Shared, p.Dilution) },
			func(alpha float64) (exact.Result, error) { return exact.Target(r, alpha, p.Shared, p.Dilution) })
	},
}
