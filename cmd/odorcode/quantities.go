package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"odorcode/internal/cluster"
	"odorcode/pkg/study"
)

// quantities are the commands that compute a quantity of the model.
var quantities = []struct {
	study.Quantity
	short    string
	examples []string
}{
	{study.Activity, "The mean activity of a channel", []string{
		"--alpha 0:2.5:16", "--alpha 1.5,2,3 --size 1:3000:32:log --ligands 1e4 --method simulate",
		"--xi1 2 --per-channel", "--activity 0.1"}},
	{study.Counts, "How many channels are active", []string{
		"--alpha 1.4", "--fixed-matrix --samples 1e6 --out counts.arrow"}},
	{study.Excitations, "The histogram of the normalized excitations", []string{
		"--size 8,64", "--xi1 2 --per-channel --bins 40 --bin-width 0.1"}},
	{study.Correlation, "The mean Pearson correlation between channels", []string{
		"--alpha 1.5,2 --lambda 0.5:4:8", "--world blends --fixed-matrix"}},
	{study.Covariance, "The covariance of every two channels", []string{
		"--receptors 4 --fixed-matrix"}},
	{study.Information, "The information in the code, in bits", []string{
		"--alpha 1:3:9 --method simulate", "--activity 0.1 --xi1 0:2.45:50 --method approx",
		"--receptors 12 --fixed-matrix --noise 0.1"}},
	{study.Distance, "The distance between two independent odors", []string{
		"--size 2,8,32", "--rule primacy --winners 3 --noise 0.2"}},
	{study.Target, "The distance that a target ligand makes in a background", []string{
		"--receptors 1000 --alpha 1.5 --dilution 1:250:12:log", "--receptors 300 --background 1:24:24 --method approx"}},
	{study.Overlap, "The distance between two odors that share ligands", []string{
		"--receptors 300 --size 8 --shared 0:8:9"}},
	{study.Tuning, "The factors or susceptibilities that make all channels equally active", []string{
		"--fixed-matrix", "--xi-variance 0.3 --tune susceptibilities"}},
	{study.Optimum, "What a small matrix gains when it is optimised", []string{
		"--receptors 8 --ligands 16 --size 3", "--receptors 8 --ligands 16 --size 4 --tune discrimination"}},
	{study.Sensitivities, "The matrix that is simulated, as a table that --matrix reads", []string{
		"--seed 7 --out animal.csv", "--receptors 8 --ligands 16 --size 3 --tune information"}},
}

// modelCommands need the command line, since a task on a cluster repeats it.
func modelCommands(args []string) (commands []*cobra.Command) {
	for _, q := range quantities {
		flags := &requestFlags{request: study.Request{Quantity: q.Quantity}}
		flags.quantityFlags()
		flags.modelFlags()
		flags.methodFlags()
		flags.circuitFlags()
		flags.worldFlags()
		reading := flags.section("Your own receptors")
		reading.StringVar(&flags.file.Path, "matrix", "", "simulate the matrix in this `file`")
		readingFlags(reading, &flags.file)
		out, work := newOutput(flags.section("Output")), newWork(flags.section("Computing"))
		slurm := newSlurmFlags(flags.section("Slurm"))

		cmd := &cobra.Command{Use: string(q.Quantity), Short: q.short, Args: noArgs}
		for k, example := range q.examples {
			if k > 0 {
				cmd.Example += "\n"
			}
			cmd.Example += fmt.Sprintf("  odorcode %s %s", q.Quantity, example)
		}
		cmd.RunE = func(cmd *cobra.Command, _ []string) error {
			if err := errors.Join(checkMatrixFlags(reading), slurm.apply(cmd, args, work.options.Threads)); err != nil {
				return err
			}
			work.verbose = work.verbose || slurm.job.Tasks > 0
			if err := compute(cmd, flags.parsed(), work, out); !errors.Is(err, cluster.ErrTaskDone) {
				return err
			}
			return nil
		}
		flags.attach(cmd)
		commands = append(commands, cmd)
	}
	return commands
}

func noArgs(cmd *cobra.Command, args []string) error {
	if len(args) == 0 {
		return nil
	}
	return fmt.Errorf("%s takes only flags, but got %q (a list has no spaces: 1.5,2,3)", cmd.Name(), args[0])
}

// compute runs a request and writes its table.
func compute(cmd *cobra.Command, r study.Request, work *work, out *output) error {
	if err := out.check(r.MatrixFile, r.OdorsFile); err != nil {
		return err
	}
	options, stop := work.start(cmd)
	t, err := study.Run(cmd.Context(), r, options)
	stop()
	if err != nil {
		return err
	}
	return out.write(cmd, t)
}
