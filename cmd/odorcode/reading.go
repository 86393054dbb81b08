package main

import (
	"errors"
	"strings"

	"github.com/spf13/pflag"

	"odorcode/pkg/measured"
)

// readingFlags say how to read the matrix.
func readingFlags(set *pflag.FlagSet, file *measured.File) {
	set.StringVar(&file.Values, "values", "", "what the matrix's numbers are: linear, ec50, log10-ec50 or negated (default linear)")
	set.BoolVar(&file.LigandsInColumns, "ligands-in-columns", false, "the matrix has a row for each receptor")
	set.BoolVar(&file.DropEmpty, "drop-empty", false, "leave out ligands and receptors with no measurement")
	set.StringVar(&file.Layout, "layout", "", "wide or long (default: by the header and the shape)")
	set.StringVar(&file.Sheet, "sheet", "", "the sheet to read, in a workbook with several")
	set.StringVar(&file.Columns, "columns", "", "the `columns` of a long table, as LIGAND,RECEPTOR,VALUE")
	set.Var(lines{&file.Where}, "where", "keep the rows that meet a `condition`, as COLUMN=VALUE (repeatable)")
	set.Var(lines{&file.Ignore}, "ignore", "leave out this `column`, or the rows of this name (repeatable)")
	set.BoolVar(&file.Average, "average", false, "average the rows that have the same names")
}

// lines is a repeatable flag that adds a line to a text each time.
type lines struct{ text *string }

func (l lines) Type() string { return "string" }

func (l lines) String() string { return *l.text }

func (l lines) Set(line string) error {
	if line = strings.Join(strings.Fields(line), " "); line == "" {
		return errors.New("it is empty")
	}
	*l.text = strings.TrimPrefix(*l.text+"\n"+line, "\n")
	return nil
}
