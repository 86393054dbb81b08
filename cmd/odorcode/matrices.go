package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"odorcode/pkg/measured"
	"odorcode/pkg/study"
)

// checkMatrixFlags refuses a way to read a matrix when there is none to read.
func checkMatrixFlags(reading *pflag.FlagSet) (err error) {
	if reading.Lookup("matrix").Value.String() != "" {
		return nil
	}
	reading.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			err = fmt.Errorf("--%s needs a file: give it as --matrix FILE", flag.Name)
		}
	})
	return err
}

func encodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "encode MATRIX [ODORS]", Short: "The code of each odor, or of each ligand alone", Args: files(1, 2),
		Example: `  odorcode encode receptors.csv
  odorcode encode ec50.xlsx mixtures.csv --values log10-ec50 --alpha 2
  odorcode encode receptors.csv --rule primacy --winners 3 --out codes.arrow`,
	}
	flags, odors := &requestFlags{request: study.Request{Quantity: study.Codes}}, &measured.File{}
	flags.section("The model")
	flags.values(&flags.request.Alpha, "alpha", "α, the strength of inhibition (default 1.4)")
	flags.factorFlags()
	flags.seedFlag()
	flags.circuitFlags()
	reading := flags.section("Reading")
	readingFlags(reading, &flags.file)
	reading.StringVar(&odors.Layout, "odors-layout", "", "the --layout of ODORS")
	reading.StringVar(&odors.Sheet, "odors-sheet", "", "the --sheet of ODORS")
	out, work := newOutput(flags.section("Output")), newWork(flags.section("Computing"))
	flags.attach(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		flags.file.Path = args[0]
		if len(args) == 2 {
			odors.Path, flags.request.OdorsFile = args[1], odors
		} else if *odors != (measured.File{}) {
			return errors.New("--odors-layout and --odors-sheet need a file of ODORS")
		}
		return compute(cmd, flags.parsed(), work, out)
	}
	return cmd
}

func fitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fit MATRIX", Short: "The size and width λ of a matrix, and how well a log-normal fits it", Args: files(1, 1),
		Example: "  odorcode fit receptors.csv\n  odorcode fit ec50.xlsx --values log10-ec50 --per-channel",
	}
	flags := &requestFlags{request: study.Request{Quantity: study.Fit}}
	flags.section("The fit").BoolVar(&flags.request.PerChannel, "per-channel", false, "a row for each receptor, with its ξ")
	flags.seedFlag()
	readingFlags(flags.section("Reading"), &flags.file)
	out, work := newOutput(flags.section("Output")), newWork(flags.section("Computing"))
	flags.attach(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		flags.file.Path = args[0]
		return compute(cmd, flags.parsed(), work, out)
	}
	return cmd
}

func dataCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "data", Short: "Fetch the published measurements that two of the notebooks use",
		Args: cobra.NoArgs, RunE: func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
		Example: "  odorcode data fetch",
	}
	cmd.AddCommand(&cobra.Command{
		Use: "fetch", Short: "Download the measurements, check their SHA-256, and print credit and licence", Args: cobra.NoArgs,
		Long: `Download the published measurements from their pinned sources, check their SHA-256, and
print credit and licence. They go to the folder that ODORCODE_DATA names, or else to your
cache folder. Files that are already there are only checked.`,
		Example: "  odorcode data fetch\n  ODORCODE_DATA=measurements odorcode data fetch",
		RunE: func(cmd *cobra.Command, _ []string) error {
			dir, err := measured.Dir()
			if err != nil {
				return err
			}
			return measured.Fetch(cmd.Context(), dir, cmd.OutOrStdout())
		},
	})
	return cmd
}
