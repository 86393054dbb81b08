package odor_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"odorcode/pkg/odor"
)

func Example() {
	// Four of 256 ligands on average, with μ = σ = 1.
	env, err := odor.Uniform(256, 4, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("total concentration: %+.2f\n", env.Total())
	fmt.Printf("one odor: %.2v\n", env.Sample(nil, rand.New(rand.NewPCG(1, 1))))
	// Output:
	// total concentration: {+4.00 +7.94}
	// one odor: [{56 1} {128 1.2}]
}
