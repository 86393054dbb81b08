package notebook

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"

	"odorcode/pkg/study"
	"odorcode/pkg/table"
)

// Run returns the request's table, and prints its warnings, but for the notes
// that [Show] puts under the table. Work longer than a second shows a progress
// bar. An interrupt ends the cell, and the points that were finished stay in the cache.
func Run(request study.Request) *table.Table {
	return Compute(string(request.Quantity), func(ctx context.Context, report func(float64)) (*table.Table, error) {
		return study.Run(ctx, request, study.Options{Progress: report})
	})
}

// told holds the warnings that this cell has printed.
var told sync.Map

// warn prints a table's warnings, each once in a cell.
func warn(t *table.Table) {
	for _, warning := range t.Warnings {
		if _, before := told.LoadOrStore(warning, true); !isRemark(warning) && !before {
			fmt.Fprintln(os.Stderr, "Warning:", inGo(warning))
		}
	}
}

// isRemark is true of a warning that says how to read a result, not that something is amiss.
func isRemark(warning string) bool { return strings.HasPrefix(warning, "note: ") }

// Lazy shares a result between cells. It returns a function that runs the
// request when it is first called, so a cell that does not use the table
// computes nothing:
//
//	var sweep = notebook.Lazy(study.Request{…})
//
//	%%
//	notebook.Show(sweep())
//
// After the first cell, the table comes from the cache.
func Lazy(request study.Request) func() *table.Table {
	return sync.OnceValue(func() *table.Table { return Run(request) })
}
