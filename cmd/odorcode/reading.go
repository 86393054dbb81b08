package main

import (
	"github.com/spf13/pflag"

	"odorcode/pkg/measured"
)

// readingFlags say how to read the matrix.
func readingFlags(set *pflag.FlagSet, file *measured.File) {
	set.StringVar(&file.Values, "values", "", "what the matrix's numbers are: linear, ec50 or log10-ec50 (default linear)")
	set.BoolVar(&file.LigandsInColumns, "ligands-in-columns", false, "the matrix has a row for each receptor")
	set.BoolVar(&file.DropEmpty, "drop-empty", false, "leave out ligands and receptors with no measurement")
	set.StringVar(&file.Layout, "layout", "", "wide or long (default: by the header and the shape)")
	set.StringVar(&file.Sheet, "sheet", "", "the sheet to read, in a workbook with several")
}
