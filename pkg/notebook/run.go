package notebook

import (
	"context"
	"fmt"
	"os"

	"odorcode/pkg/study"
	"odorcode/pkg/table"
)

// Run returns the request's table, and prints its warnings. Work longer than a
// second shows a progress bar. An interrupt ends the cell, and the points that
// were finished stay in the cache.
func Run(request study.Request) *table.Table {
	t := Compute(string(request.Quantity), func(ctx context.Context, report func(float64)) (*table.Table, error) {
		return study.Run(ctx, request, study.Options{Progress: report})
	})
	for _, warning := range t.Warnings {
		fmt.Fprintln(os.Stderr, "Warning:", warning)
	}
	return t
}
