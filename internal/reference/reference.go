// Package reference reads the tables that tests hold the methods to.
package reference

import (
	"encoding/csv"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// Row maps a column's name to its value. Cells that are not numbers are left out.
type Row map[string]float64

// Values returns a table of testdata/reference, which come from an independent implementation.
func Values(t testing.TB, name string) []Row {
	// A test runs in its package's folder, two below the top.
	return read(t, filepath.Join("..", "..", "testdata", "reference", name))
}

// Published returns one of the author's tables, or skips the test without them.
func Published(t testing.TB, name string) []Row {
	dir := os.Getenv("ODORCODE_PUBLISHED")
	if dir == "" {
		t.Skip("ODORCODE_PUBLISHED does not name a folder with the author's tables")
	}
	return read(t, filepath.Join(dir, name))
}

func read(t testing.TB, path string) []Row {
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("%s has no rows: %v", path, err)
	}
	rows := make([]Row, len(records)-1)
	for i, record := range records[1:] {
		rows[i] = Row{}
		for j, cell := range record {
			if x, err := strconv.ParseFloat(cell, 64); err == nil {
				rows[i][records[0][j]] = x
			}
		}
	}
	return rows
}
