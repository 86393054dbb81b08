package encode_test

import (
	"fmt"
	"log"

	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// A thousand times the concentration changes the intensity, but not the code.
func Example() {
	m, err := receptor.NewMatrix([]string{"ester", "alcohol"}, []string{"A", "B", "C"}, []float64{
		9, 1, 1,
		1, 2, 6,
	})
	if err != nil {
		log.Fatal(err)
	}
	blend := odor.Odor{{Ligand: 0, Concentration: 1}, {Ligand: 1, Concentration: 0.25}}
	for _, o := range []odor.Odor{blend, blend.Scaled(1000)} {
		response, err := encode.Odor(m, encode.Global{Alpha: 1.4}, o)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(response.Code.Channels(), response.Intensity)
	}
	// Output:
	// [0] 13.25
	// [0] 13250
}
