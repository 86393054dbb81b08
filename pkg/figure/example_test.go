package figure_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"odorcode/pkg/figure"
	"odorcode/pkg/table"
)

func Example() {
	t, err := table.New(
		table.Numbers("alpha", 1.5, 1.5, 1.5, 3, 3, 3).Describe("inhibition strength α", ""),
		table.Numbers("size", 1, 10, 100, 1, 10, 100).Describe("odor size s", "ligands"),
		table.Numbers("activity", 0.117, 0.14, 0.02, 0.035, 0.007, 0),
		table.Numbers("stderr", 4e-4, 2e-4, 1e-4, 1e-4, 5e-5, 1e-6),
	)
	if err != nil {
		log.Fatal(err)
	}
	p := figure.Plot(t, figure.Spec{X: "size", Y: "activity", By: "alpha", LogX: true, LogY: true})
	p.HLine(1.0/300, figure.Style{Label: "one channel in 300"})
	p.Y.Min, p.Y.Max = 1e-3, 1 // It is a gonum plot.

	dir, err := os.MkdirTemp("", "figure")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	fmt.Println(p.X.Label.Text)
	fmt.Println(figure.Save(filepath.Join(dir, "activity.pdf"), p))
	// Output:
	// Odor size $s$
	// <nil>
}
