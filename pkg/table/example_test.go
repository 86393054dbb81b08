package table_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"odorcode/pkg/table"
)

func Example() {
	t, err := table.New(
		table.Text("odor", "banana", "(+)-carvone", "water"),
		table.Numbers("intensity", 12.5, 0.03125, 0).Describe("total excitation", "a.u."),
		table.Lists("channels", []string{"Or42a", "Or59b"}, []string{"Or7a"}, nil),
	)
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "table")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()

	path := filepath.Join(dir, "codes.arrow")
	if err := t.Save(path); err != nil {
		log.Fatal(err)
	}
	saved, err := table.Open(path)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(saved)
	// Output:
	// odor         intensity  channels
	// banana        12.5      Or42a, Or59b
	// (+)-carvone    0.03125  Or7a
	// water          0
}

func ExampleTable_GroupBy() {
	odors, err := table.New(
		table.Text("class", "ester", "acid", "ester", "acid", "ester"),
		table.Numbers("active", 4, 1, 6, 2, 5),
	)
	if err != nil {
		log.Fatal(err)
	}
	means, err := odors.GroupBy("class").Mean("active")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(means)
	// Output:
	// class  active  stderr  count
	// ester     5      0.58      3
	// acid      1.5    0.5       2
}
