package receptor

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"odorcode/internal/check"
	"odorcode/internal/engine"
)

// Draw returns one matrix of the ensemble, with ligands named L1, L2, … and
// receptors R1, R2, …. It is the matrix that a simulation fixes for that seed.
func (e Ensemble) Draw(ligands int, seed uint64) (*Matrix, error) {
	const bytesPerName = 32
	if err := check.First(e.Validate(), check.Between("ligands", ligands, 1, 1e9)); err != nil {
		return nil, err
	}
	what := fmt.Sprintf("a matrix of %d receptors and %d ligands", e.Receptors, ligands)
	if err := engine.CheckMemory(what, float64(ligands)*(8*float64(e.Receptors)+bytesPerName)); err != nil {
		return nil, err
	}
	values := make([]float64, ligands*e.Receptors)
	if err := engine.Sensitivities(values, 0, e.Receptors, e.Lambda, engine.Binding{}, seed); err != nil {
		return nil, err
	}
	if e.Factors != nil {
		for row := range slices.Chunk(values, e.Receptors) {
			floats.Mul(row, e.Factors)
		}
	}
	return &Matrix{numbered("L", ligands), numbered("R", e.Receptors), values}, nil
}

func numbered(prefix string, n int) []string {
	names := make([]string, n)
	for k := range names {
		names[k] = prefix + strconv.Itoa(k+1)
	}
	return names
}
