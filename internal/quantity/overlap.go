package quantity

import (
	"fmt"

	"odorcode/internal/check"
	"odorcode/internal/part"
	"odorcode/pkg/approx"
	"odorcode/pkg/exact"
	"odorcode/pkg/simulate"
)

var overlap = Quantity{
	Part: part.Part{
		Name: "overlap", Summary: "The distance between two odors that share ligands",
		Parameters: []part.Parameter{
			{Name: "size", Meaning: "odor size s", Help: "the number of ligands in each odor", Unit: "ligands", Range: part.Whole(1, 1e6), Default: part.Is(8), Formula: true},
			{Name: "shared", Meaning: "shared ligands", Unit: "ligands", Range: part.Whole(0, 1e6), Default: part.Is(0), Formula: true},
		},
		Check: func(v part.Values) error {
			return check.First(part.Whole(0, v.Size()).Check("shared", v.Number("shared")),
				check.That(2*v.Count("size")-v.Count("shared") <= v.AllLigands(), "size", v.Size(),
					fmt.Sprintf("small enough for both odors to fit into %d ligands", v.AllLigands())))
		},
		Make: func(v part.Values) (any, error) {
			own := v.Count("size") - v.Count("shared")
			return simulate.Pair{Shared: v.Count("shared"), First: own, Second: own}, nil
		},
	},
	Examples: []string{"--receptors 300 --size 8 --shared 0:8:9", "--size 10 --shared 0:10:6 --noise 0.3 --measure triangle"},
	Columns:  measureColumns,
	Uses:     part.Everything, PairSize: "size", Choices: []part.Slot{equalConcentrations, measures},
	Simulate: measurePair,
	Formula: func(f Formulas) (Rows, error) {
		r, size, shared := f.Model.Receptors, f.Count("size"), f.Count("shared")
		return f.either(distanceHeading,
			func(alpha float64) (float64, error) { return approx.Overlap(r, alpha, size, shared) },
			func(alpha float64) (exact.Result, error) { return exact.Overlap(r, alpha, size, shared) })
	},
}
