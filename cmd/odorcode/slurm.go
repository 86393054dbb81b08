package main

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"odorcode/internal/cluster"
)

// taskFlag turns a command line into one task of its job array:
//
//	odorcode ARGS... --slurm-task DIR NUMBER
const taskFlag = "--slurm-task"

type slurmFlags struct{ job cluster.Job }

func newSlurmFlags(set *pflag.FlagSet) *slurmFlags {
	s := &slurmFlags{}
	set.Var(count{&s.job.Tasks}, "slurm", "submit the work as a job array of this many tasks, and merge their results")
	set.StringVar(&s.job.Array.Partition, "partition", "", "the partition to submit to")
	set.StringVar(&s.job.Array.Time, "time", "", "the time limit of a task, as sbatch takes it")
	set.StringVar(&s.job.Array.Account, "account", "", "the account to charge")
	return s
}

// cutTask returns the user's part of a command line and, if the line is that of
// a task, its folder and number.
func cutTask(args []string) (user []string, dir string, task int) {
	if n := len(args) - 3; n > 0 && args[n] == taskFlag {
		if task, err := strconv.Atoi(args[n+2]); err == nil {
			return args[:n], args[n+1], task
		}
	}
	return args, "", 0
}

// apply sends the command's study to the cluster, if --slurm asks for that.
// Each task then gets as many CPUs as --threads says.
func (s *slurmFlags) apply(cmd *cobra.Command, args []string, threads int) error {
	if !cmd.Flags().Changed("slurm") {
		if given := changed(cmd, "partition", "time", "account"); given != nil {
			return fmt.Errorf("--%s goes with --slurm", strings.Join(given, ", --"))
		}
		return nil
	}
	self, err := os.Executable()
	if err != nil {
		return err
	}
	args, s.job.Array.Dir, s.job.Task = cutTask(args)
	s.job.Array.Command, s.job.Array.Log = slices.Concat([]string{self}, args, []string{taskFlag}), cmd.ErrOrStderr()
	s.job.Array.CPUs = threads
	cmd.SetContext(cluster.With(cmd.Context(), s.job))
	return nil
}

// changed returns those of the flags that were given.
func changed(cmd *cobra.Command, names ...string) (given []string) {
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			given = append(given, name)
		}
	}
	return given
}
