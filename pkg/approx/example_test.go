package approx_test

import (
	"fmt"
	"log"

	"odorcode/pkg/approx"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

func Example() {
	odors, err := odor.Uniform(256, 25.6, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	model := approx.Model{Odors: odors, Receptors: receptor.Ensemble{Receptors: 32, Lambda: 1}}
	alpha, err := model.Alpha(0.1)
	if err != nil {
		log.Fatal(err)
	}
	bits, err := model.Information(alpha)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("at α = %.3f a tenth of the channels are active, and carry %.1f bits\n", alpha, bits)
	// Output: at α = 1.480 a tenth of the channels are active, and carry 15.0 bits
}

func ExampleMaxBackground() {
	mouse := receptor.Ensemble{Receptors: 1000, Lambda: 1}
	for _, alpha := range []float64{1.5, 2, 3} {
		ligands, err := approx.MaxBackground(mouse, alpha, 1)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("α = %g: %d ligands\n", alpha, ligands)
	}
	// Output:
	// α = 1.5: 52 ligands
	// α = 2: 19 ligands
	// α = 3: 7 ligands
}
