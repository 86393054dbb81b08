package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"odorcode/internal/part"
	"odorcode/internal/quantity"
	"odorcode/internal/runner"
	"odorcode/pkg/measured"
	"odorcode/pkg/table"
)

// modelCommands need the command line, since a task on a cluster repeats it.
func modelCommands(args []string) (commands []*cobra.Command) {
	for _, q := range quantity.All {
		if q.Direct == nil {
			commands = append(commands, modelCommand(q, args))
		}
	}
	return commands
}

// fileCommands are those of the quantities that belong to a matrix file.
func fileCommands() (commands []*cobra.Command) {
	for _, q := range quantity.All {
		if q.Direct != nil {
			commands = append(commands, fileCommand(q))
		}
	}
	return commands
}

func newCommand(q *quantity.Quantity) *cobra.Command {
	examples := quantity.Each(q.Examples, func(args string) string { return "  odorcode " + q.Name + " " + args })
	return &cobra.Command{Use: q.Name, Short: q.Summary, Args: noArgs, Example: strings.Join(examples, "\n")}
}

func modelCommand(q *quantity.Quantity, args []string) *cobra.Command {
	var s sections
	var file measured.File
	s.titled(quantity.OwnTitle)
	method := s.titled(quantity.MethodTitle).String("method", "", "approx, exact or simulate (default: exact where it applies, else simulate)")
	flags, reading := newSettingFlags(q.Slots(), &s), s.titled("Your own receptors")
	reading.StringVar(&file.Path, "matrix", "", "simulate the matrix in this `file`")
	readingFlags(reading, &file)
	out, work, slurm := newOutput(s.titled("Output")), newWork(s.titled("Computing")), newSlurmFlags(s.titled("Slurm"), args)

	cmd := newCommand(q)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		if err := errors.Join(checkMatrixFlags(reading), slurm.check(cmd)); err != nil {
			return err
		}
		r := runner.Request{Quantity: q.Name, Method: *method, Settings: flags.settings()}
		if file.Path != "" {
			r.MatrixFile = &file
		}
		if cmd.Flags().Changed("slurm") {
			return slurm.run(cmd, r, work, out)
		}
		return compute(cmd, r, work, out, runner.Run)
	}
	s.attach(cmd)
	return cmd
}

func fileCommand(q *quantity.Quantity) *cobra.Command {
	var s sections
	var matrix, odors measured.File
	flags := newSettingFlags(slices.DeleteFunc(q.Slots(), func(slot part.Slot) bool { return !q.Uses.Has(slot.Needs) }), &s)
	reading, cmd := s.titled("Reading"), newCommand(q)
	readingFlags(reading, &matrix)
	if cmd.Use, cmd.Args = q.Name+" MATRIX", files(1, 1); q.ReadsOdors {
		cmd.Use, cmd.Args = cmd.Use+" [ODORS]", files(1, 2)
		reading.StringVar(&odors.Layout, "odors-layout", "", "the --layout of ODORS")
		reading.StringVar(&odors.Sheet, "odors-sheet", "", "the --sheet of ODORS")
	}
	out, work := newOutput(s.titled("Output")), newWork(s.titled("Computing"))

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r := runner.Request{Quantity: q.Name, Settings: flags.settings(), MatrixFile: &matrix}
		if matrix.Path = args[0]; len(args) == 2 {
			odors.Path, r.OdorsFile = args[1], &odors
		} else if odors != (measured.File{}) {
			return errors.New("--odors-layout and --odors-sheet need a file of ODORS")
		}
		return compute(cmd, r, work, out, runner.Run)
	}
	s.attach(cmd)
	return cmd
}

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

func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return fmt.Errorf("%s takes only flags, but got %q (a list has no spaces: 1.5,2,3)", cmd.Name(), args[0])
}

// compute runs a request and writes its table.
func compute(cmd *cobra.Command, r runner.Request, work *work, out *output, run func(context.Context, runner.Request, runner.Options) (*table.Table, error)) error {
	if err := out.check(r.MatrixFile, r.OdorsFile); err != nil {
		return err
	}
	options, stop := work.start(cmd)
	t, err := run(cmd.Context(), r, runner.Options(options))
	stop()
	if err != nil {
		return err
	}
	return out.write(cmd, t)
}
