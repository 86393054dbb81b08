// Package slurm runs a command as a Slurm job array and waits for it.
//
// It needs sbatch, squeue and scancel, and no accounting. An array is known by
// its job name, which follows from its folder. So a second run finds the tasks
// of a first that was killed, even before it learnt the job's number.
package slurm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// Array is a set of numbered tasks.
type Array struct {
	// Dir receives the tasks' logs, and the nodes must see it. The same Dir and
	// task number must always mean the same work.
	Dir     string
	Command []string // the task's number is appended
	Tasks   []int

	// Passed to sbatch unless empty or zero.
	Partition, Time, Account string
	CPUs                     int // for each task

	Log io.Writer // if not nil, told what is submitted and why it waits
}

// patience says how long to wait for what.
type patience struct {
	minPoll, maxPoll time.Duration // between looks, which grow rarer as a job goes on
	submit           time.Duration // for a controller that is unreachable at the start
	controller       time.Duration // for one that becomes so later
	files            time.Duration // for a task's result to cross the shared file system
	unstarted        time.Duration // for a sign of a task that left the queue without running
	cancel           time.Duration
}

// NFS may hide a new file for 60 s.
var defaultPatience = patience{
	minPoll: 250 * time.Millisecond, maxPoll: 15 * time.Second,
	submit: time.Minute, controller: 10 * time.Minute,
	files: 90 * time.Second, unstarted: 5 * time.Second, cancel: 3 * time.Second,
}

// Run submits the tasks that are neither done nor already in the queue, and
// waits until each is done or has ended. The function done tells from a task's
// files whether its result is there; progress, if not nil, gets the number of
// Tasks that are done.
//
// The error names each task that ended without a result, and its log. When ctx
// is cancelled, so are the tasks.
func (a Array) Run(ctx context.Context, done func(task int) bool, progress func(finished int)) error {
	return a.run(ctx, defaultPatience, done, progress)
}

func (a Array) run(ctx context.Context, wait patience, done func(int) bool, progress func(int)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	a.Tasks = slices.Compact(slices.Sorted(slices.Values(a.Tasks)))
	w := newWatcher(a, wait, done, progress)
	if w.collect(); len(w.open) == 0 {
		return nil
	}
	if err := w.prepare(); err != nil {
		return err
	}
	err := w.start(ctx)
	if err == nil {
		err = w.watch(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return errors.Join(ctx.Err(), w.cancel(ctx, wait.cancel))
	}
	return err
}

// prepare checks the array, makes its folder and makes Dir absolute.
func (a *Array) prepare() (err error) {
	if a.Dir == "" || len(a.Command) == 0 || a.Tasks[0] < 0 {
		return errors.New("a job array needs a folder, a command and task numbers from 0")
	}
	for _, tool := range []string{"sbatch", "squeue", "scancel"} {
		if _, err := exec.LookPath(tool); err != nil {
			return fmt.Errorf("cannot find Slurm's %s: run this on a cluster's login node", tool)
		}
	}
	if err := os.MkdirAll(a.Dir, 0o777); err != nil {
		return err
	}
	a.Dir, err = filepath.Abs(a.Dir)
	return err
}

// jobName is the same however the folder is reached.
func (a *Array) jobName() string {
	dir, err := filepath.EvalSymlinks(a.Dir)
	if err != nil {
		dir = a.Dir
	}
	sum := sha256.Sum256([]byte(dir))
	return fmt.Sprintf("odorcode-%x", sum[:6])
}

func (a *Array) logPath(task int) string {
	return filepath.Join(a.Dir, fmt.Sprintf("task-%d.log", task))
}

func (a *Array) note(format string, args ...any) {
	if a.Log != nil {
		_, _ = fmt.Fprintf(a.Log, format+"\n", args...)
	}
}
