package receptor_test

import (
	"fmt"
	"log"

	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// The statistics of the excitations at the paper's parameters.
func Example() {
	odors, err := odor.Uniform(256, 25.6, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	receptors := receptor.Ensemble{Receptors: 32, Lambda: 1}
	fmt.Printf("mean and variance: %.2f\n", receptors.Excitation(odors, 0))
	fmt.Printf("covariance: %.2f\n", receptors.Covariance(odors, 0, 1))
	// Output:
	// mean and variance: {25.60 136.62}
	// covariance: 48.64
}
