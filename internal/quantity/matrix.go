package quantity

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"odorcode/internal/circuit"
	"odorcode/internal/part"
	"odorcode/internal/stage"
	"odorcode/pkg/table"
)

var matrix = Quantity{
	Part: part.Part{
		Name: "matrix", Summary: "The matrix that is simulated, as a table that --matrix reads", OneMatrix: true,
		Check: func(v part.Values) error {
			const limit = 10_000_000
			if v.Choice(circuit.Tunings.Flag) == "susceptibilities" {
				return errors.New("--tune susceptibilities leaves the matrix as it is: the command tune lists them, for --susceptibility")
			}
			if entries := v.Number("ligands") * v.Number("receptors"); entries > limit {
				return fmt.Errorf("a matrix is listed up to %d entries, but --receptors times --ligands is %.0f", limit, entries)
			}
			return nil
		},
	},
	Examples: []string{"--seed 7 --out animal.csv", "--receptors 8 --ligands 16 --size 3 --tune information"},
	Columns:  "`ligand`, `receptor`, `sensitivity`",
	Uses:     part.Array | part.Model, OfOneArray: true,
	Simulate: listMatrix,
}

// listMatrix gives the matrix, factors included, as a long table.
func listMatrix(_ context.Context, p Pass) ([]Rows, error) {
	model := stage.Model(p.Model)
	if model.Saturation > 0 && model.Receptors.Factors != nil {
		return nil, errors.New("with --saturation the factors ξ cannot be folded into a matrix: the command tune lists them, for --xi")
	}
	model.Efficacy = 0 // S alone
	m, err := model.Sensitivities(p.AllLigands(), p.Seed)
	if err != nil {
		return nil, err
	}
	if m, err = m.Scaled(model.Receptors.Factors); err != nil {
		return nil, err
	}
	var ligands []string
	var values []float64
	for i, name := range m.LigandNames() {
		ligands = append(ligands, slices.Repeat([]string{name}, m.Receptors())...)
		values = append(values, m.Row(i)...)
	}
	return []Rows{{
		heading{"ligand", "name of the ligand", "text"}.text(table.Index, ligands...),
		receptorHeading.text(table.Index, slices.Repeat(m.ReceptorNames(), m.Ligands())...),
		heading{"sensitivity", "sensitivity Sₙᵢ", "excitation/concentration"}.numbers(table.Value, values...),
	}}, nil
}
