package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"odorcode/internal/compare"
	"odorcode/pkg/claims"
	"odorcode/pkg/study"
	"odorcode/pkg/table"
)

func claimsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "claims", Short: "Check each quantitative statement of the paper", Args: noArgs,
		Example: "  odorcode claims\n  odorcode claims --out claims.csv",
	}
	out, work := newOutput(cmd.Flags()), newUncachedWork(cmd.Flags())
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := out.check(); err != nil {
			return err
		}
		options, stop := work.start(cmd)
		t, err := claims.Table(cmd.Context(), claims.Options{Threads: options.Threads, Progress: options.Progress})
		stop()
		if err != nil {
			return err
		}
		return out.write(cmd, t)
	}
	return cmd
}

// verifyClaims is study.Verify for the table of claims.
func verifyClaims(ctx context.Context, t *table.Table, options study.Options) error {
	if t.Provenance.Algorithm != claims.Version {
		return fmt.Errorf("%w: the claims are from algorithm version %d, and this release has version %d",
			study.ErrUnverifiable, t.Provenance.Algorithm, claims.Version)
	}
	_, _ = fmt.Fprintln(options.Log, "computing all claims, which takes a few seconds")
	fresh, err := claims.Table(ctx, claims.Options{Threads: options.Threads, Progress: options.Progress})
	if err != nil {
		return err
	}
	return compare.Tables(t, fresh)
}
