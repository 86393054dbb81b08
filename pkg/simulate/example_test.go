package simulate_test

import (
	"context"
	"fmt"
	"log"

	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

// The paper's model, at two strengths of inhibition in one pass.
func Example() {
	odors, err := odor.Uniform(256, 25.6, 1, 1)
	if err != nil {
		log.Fatal(err)
	}
	model := simulate.Model{Odors: odors, Receptors: receptor.Ensemble{Receptors: 32, Lambda: 1}}
	rules := []encode.Rule{encode.Global{Alpha: 1}, encode.Global{Alpha: 1.4}}

	activities, err := simulate.Activity(context.Background(), model, rules, simulate.Options{Samples: 100_000, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range activities {
		fmt.Printf("%.2f ± %.4f\n", a.Value, a.StdErr)
	}
	// Output:
	// 0.41 ± 0.0002
	// 0.10 ± 0.0001
}
