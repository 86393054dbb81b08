package measured_test

import (
	"fmt"
	"log"

	"odorcode/pkg/measured"
)

func Example() {
	m, report, err := measured.ReadMatrix(measured.File{Path: "testdata/lab.csv"})
	if err != nil {
		log.Fatal(err)
	}
	for _, warning := range report.Warnings {
		fmt.Println(warning)
	}
	names, odors, _, err := measured.ReadOdors(measured.File{Path: "testdata/odors.csv"}, m)
	if err != nil {
		log.Fatal(err)
	}
	for i, o := range odors {
		excitation, _ := m.Excite(o)
		fmt.Println(names[i], m.ReceptorNames(), excitation)
	}
	// Output:
	// lab.csv: set aside row 1 ("Synthetic responses (spikes/s)"): above the header
	// lab.csv: set aside row 5 ("spontaneous rate 3 5 …"): a summary or a baseline, by its name
	// lab.csv: took 1 missing entry as 0
	// lab.csv: took 1 negative entry as 0; row 3, column 4 ("Or3") has −4
	// apple [Or1 Or2 Or3] [376.5 24 88]
	// grass [Or1 Or2 Or3] [30 0 176]
}
