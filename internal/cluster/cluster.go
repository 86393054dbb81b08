// Package cluster lets the command ask a study to run on Slurm. The context
// carries the request, so that it stays out of the public API.
package cluster

import (
	"context"
	"errors"

	"odorcode/internal/slurm"
)

// Job asks for a study to be divided into tasks.
type Job struct {
	Tasks int

	// Array holds the user's settings, and a Command that makes the same request
	// again as one task, given the job's folder and the task's number.
	Array slurm.Array

	// Task is the one to compute in this process, if Array.Dir is set. Otherwise
	// the process submits the tasks and merges their results.
	Task int
}

// ErrTaskDone is what a study returns, in place of a table, once it has saved a task's share.
var ErrTaskDone = errors.New("the task is done")

type key struct{}

// With returns a context that carries the job.
func With(ctx context.Context, job Job) context.Context { return context.WithValue(ctx, key{}, job) }

// From returns the job that ctx carries, if any.
func From(ctx context.Context) (Job, bool) {
	job, ok := ctx.Value(key{}).(Job)
	return job, ok
}
