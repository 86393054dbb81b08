package exact_test

import (
	"fmt"
	"log"

	"odorcode/pkg/exact"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

func Example() {
	for _, size := range []float64{10, 1000, 100_000} {
		odors, err := odor.Uniform(1_000_000, size, 1, 1)
		if err != nil {
			log.Fatal(err)
		}
		activity, err := exact.Model{Odors: odors, Receptors: receptor.Ensemble{Receptors: 32, Lambda: 1}}.Activity(3)
		if err != nil {
			log.Fatal(err)
		}
		if activity.Resolved {
			fmt.Printf("%g ligands: %.3g\n", size, activity.Value)
		} else {
			fmt.Printf("%g ligands: too small to resolve\n", size)
		}
	}
	// Output:
	// 10 ligands: 0.0086
	// 1000 ligands: 2.18e-08
	// 100000 ligands: too small to resolve
}

func ExampleTarget() {
	human := receptor.Ensemble{Receptors: 300, Lambda: 1}
	distance, err := exact.Target(human, 1.5, 1, 10)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("a target at a tenth of the background changes %.3f channels\n", distance.Value)
	// Output: a target at a tenth of the background changes 5.779 channels
}
