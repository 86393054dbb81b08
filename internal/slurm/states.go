package slurm

import (
	"regexp"
	"time"
)

// The states are those of "JOB STATE CODES" in squeue's manual.
const (
	pending   = "PENDING"
	completed = "COMPLETED"
	// completing hides the state that comes next: the task may have finished, failed or been requeued.
	completing = "COMPLETING"
)

// failures puts into words the states in which a task has ended badly.
var failures = map[string]string{
	"BOOT_FAIL":     "failed, as its node did not start",
	"CANCELLED":     "was cancelled",
	"DEADLINE":      "missed its deadline",
	"FAILED":        "failed",
	"NODE_FAIL":     "failed with its node",
	"OUT_OF_MEMORY": "ran out of memory",
	"PREEMPTED":     "was preempted",
	"TIMEOUT":       "reached its time limit",
}

func (e entry) ended() bool { return e.state == completed || failures[e.state] != "" }

// A hold shows in the state, as in REQUEUE_HOLD, or in the reason, as in
// JobHeldUser and "launch failed requeued held".
var holding = regexp.MustCompile(`(?i)hold|held|SPECIAL_EXIT`)

// held reports whether the task waits for a person to release it.
func (e entry) held() bool {
	return holding.MatchString(e.state) || e.state == pending && holding.MatchString(e.reason)
}

// attempt is what is known of a task that has a job but no result yet.
type attempt struct {
	entry           // the last that squeue gave
	gone  bool      // from the queue
	idle  time.Time // when it was first seen ended, gone or held; zero while it makes its way

	// doubtful marks a task of an earlier run that we have only seen completing.
	// If that turns out to be its end, it is submitted again.
	doubtful bool
}

// see takes in what squeue says of the task, which is nothing unless it is listed.
func (a *attempt) see(e entry, listed bool) {
	if a.held() && !a.gone && !e.held() {
		a.idle = time.Time{} // it may have been released, and have run since
	}
	if a.gone = !listed; listed {
		a.entry = e
	}
	if !a.gone && !a.ended() && !a.held() {
		a.idle = time.Time{}
	} else if a.idle.IsZero() {
		a.idle = time.Now()
	}
}

// lost reports whether it is no use to wait for the task any longer.
func (a *attempt) lost(wait patience) bool {
	grace := wait.files // even if last seen pending: it may have run and been purged since
	if failures[a.state] != "" {
		grace = 0
	} else if a.held() && !a.gone {
		grace = wait.held
	}
	return !a.idle.IsZero() && time.Since(a.idle) >= grace
}
