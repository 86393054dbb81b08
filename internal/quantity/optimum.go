package quantity

import (
	"context"
	"slices"

	"odorcode/internal/circuit"
	"odorcode/internal/part"
)

var optimum = Quantity{
	Part:     part.Part{Name: "optimize", Summary: "What a small matrix gains when it is optimised"},
	Examples: []string{"--receptors 8 --ligands 16 --size 3", "--receptors 8 --ligands 16 --size 4 --tune discrimination"},
	Columns:  "`before`, `after`, `improvement`",
	Uses:     part.Everything, Choices: []part.Slot{circuit.Tunings.Among("information", "discrimination")}, OfOneArray: true,
	Simulate: func(_ context.Context, p Pass) ([]Rows, error) {
		h := informationHeading
		if p.Choice(circuit.Tunings.Flag) != h.name {
			h = distanceHeading
		}
		return []Rows{slices.Concat(
			heading{"before", h.description + " with the starting matrix", h.unit}.beside(p.Before),
			heading{"after", h.description + " with the optimised matrix", h.unit}.beside(p.After),
			heading{"improvement", "gain on odors that the optimiser never saw", h.unit}.estimates(p.Gain))}, nil
	},
}
