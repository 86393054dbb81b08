package slurm

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"
	"time"
)

const (
	pending    = "PENDING"
	completing = "COMPLETING"
	completed  = "COMPLETED"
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

func hasEnded(state string) bool { return state == completed || failures[state] != "" }

// attempt is what is known of a task that has no result yet.
type attempt struct {
	job   string
	state string    // the last that squeue gave
	ended time.Time // when it was first seen to have ended or gone; zero before
}

// watcher follows an array from its submission to its end.
type watcher struct {
	scheduler
	wait     patience
	done     func(task int) bool
	progress func(finished int)
	open     map[int]*attempt
	told     map[string]bool // the reasons for waiting that the user knows
}

func newWatcher(a Array, wait patience, done func(int) bool, progress func(int)) *watcher {
	w := &watcher{scheduler: scheduler{Array: a}, wait: wait, done: done, progress: progress, open: map[int]*attempt{}}
	w.told = map[string]bool{"": true, "None": true, "Priority": true, "Resources": true} // the everyday ones
	for _, task := range a.Tasks {
		w.open[task] = &attempt{state: pending}
	}
	return w
}

// collect closes the tasks whose results have arrived.
func (w *watcher) collect() {
	maps.DeleteFunc(w.open, func(task int, _ *attempt) bool { return w.done(task) })
	if w.progress != nil {
		w.progress(len(w.Tasks) - len(w.open))
	}
}

// start gives every open task a job. It looks at the queue before each try,
// since sbatch may time out on a job that was accepted.
func (w *watcher) start(ctx context.Context) error {
	w.name = w.jobName()
	for began := time.Now(); ; {
		err := w.adopt(ctx)
		if err == nil {
			err = w.submitRest(ctx)
		}
		if err == nil || ctx.Err() != nil || !transient.MatchString(err.Error()) || time.Since(began) > w.wait.submit {
			return err
		}
		w.tellOnce("unreachable", "Slurm does not answer; trying again (%v)", err)
		if err := w.pause(ctx, began); err != nil {
			return err
		}
	}
}

// adopt takes over the tasks that an earlier run left in the queue.
func (w *watcher) adopt(ctx context.Context) error {
	entries, err := w.queue(ctx)
	if err != nil {
		return err
	}
	w.collect() // after the queue, or a task that ends in between is submitted again
	adopted := map[string][]int{}
	for _, e := range entries {
		// A task that was just cancelled is still completing.
		if a := w.open[e.task]; a != nil && a.job == "" && !hasEnded(e.state) && e.state != completing {
			a.job, a.state = e.job, e.state
			adopted[e.job] = append(adopted[e.job], e.task)
		}
	}
	for _, job := range slices.Sorted(maps.Keys(adopted)) {
		w.note("waiting for Slurm job %s, which already has %s", job, describeTasks(adopted[job]))
	}
	return nil
}

func (w *watcher) submitRest(ctx context.Context) error {
	rest := slices.DeleteFunc(slices.Sorted(maps.Keys(w.open)), func(task int) bool { return w.open[task].job != "" })
	if len(rest) == 0 {
		return nil
	}
	job, err := w.submit(ctx, rest)
	if err != nil {
		return err
	}
	for _, task := range rest {
		w.open[task].job = job
	}
	w.note("submitted Slurm job %s with %s", job, describeTasks(rest))
	return nil
}

func (w *watcher) watch(ctx context.Context) error {
	began, answered := time.Now(), time.Now()
	for len(w.open) > 0 {
		if err := w.pause(ctx, began); err != nil {
			return err
		}
		entries, err := w.queue(ctx)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		w.collect()
		switch {
		case len(w.open) == 0:
		case err == nil:
			answered = time.Now()
			if w.update(entries); w.allLost() {
				return w.failure()
			}
		case time.Since(answered) > w.wait.controller:
			return fmt.Errorf("lost touch with Slurm (%w); the tasks may still run, and the same command waits for them", err)
		default:
			w.tellOnce("unreachable", "Slurm does not answer; trying again (%v)", err)
		}
	}
	return nil
}

func (w *watcher) pause(ctx context.Context, began time.Time) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(min(max(time.Since(began)/10, w.wait.minPoll), w.wait.maxPoll)):
		return nil
	}
}

func (w *watcher) tellOnce(topic, format string, args ...any) {
	if !w.told[topic] {
		w.told[topic] = true
		w.note(format, args...)
	}
}

// update notes which tasks have ended. One that is requeued comes back to life.
func (w *watcher) update(entries []entry) {
	alive := map[int]bool{}
	for _, e := range entries {
		if a := w.open[e.task]; a != nil && a.job == e.job {
			a.state, alive[e.task] = e.state, !hasEnded(e.state)
			if e.state == pending {
				w.tellOnce(e.reason, "Slurm job %s is waiting: %s", e.job, e.reason)
			}
		}
	}
	for task, a := range w.open {
		if alive[task] {
			a.ended = time.Time{}
		} else if a.ended.IsZero() {
			a.ended = time.Now()
		}
	}
}

// allLost reports whether no result can still arrive.
func (w *watcher) allLost() bool {
	for task, a := range w.open {
		grace := w.wait.files
		if failures[a.state] != "" {
			grace = 0
		} else if !a.ended.IsZero() && w.neverStarted(task) {
			grace = w.wait.unstarted
		}
		if a.ended.IsZero() || time.Since(a.ended) < grace {
			return false
		}
	}
	return true
}

// neverStarted recognises a task that was cancelled while it waited, of which
// Slurm keeps no record.
func (w *watcher) neverStarted(task int) bool {
	_, err := os.Stat(w.logPath(task))
	return w.open[task].state == pending && err != nil
}

// failure names every lost task, and gives the first few a line of their own.
func (w *watcher) failure() error {
	const detailed = 10
	lost := slices.Sorted(maps.Keys(w.open))
	lines := []string{fmt.Sprintf("%d of %d Slurm tasks gave no result; the same command submits only what is missing", len(lost), len(w.Tasks))}
	for _, task := range lost[:min(detailed, len(lost))] {
		lines = append(lines, fmt.Sprintf("task %d (job %s_%[1]d) %[3]s", task, w.open[task].job, w.fate(task)))
	}
	if len(lost) > detailed {
		lines = append(lines, fmt.Sprintf("and %s, whose logs are in %s", describeTasks(lost[detailed:]), w.Dir))
	}
	return errors.New(strings.Join(lines, "\n  "))
}

func (w *watcher) fate(task int) string {
	state, log := w.open[task].state, w.logPath(task)
	fate := failures[state]
	switch {
	case w.neverStarted(task):
		return "was cancelled before it started"
	case state == completed:
		fate = "ended, but its result did not arrive"
	case fate == "":
		fate = "left the queue"
	}
	last, err := lastLine(log)
	switch {
	case err != nil && state == "CANCELLED":
		return fate
	case err != nil:
		return fmt.Sprintf("%s and left no log: do the nodes see %s?", fate, w.Dir)
	case last != "":
		return fmt.Sprintf("%s; its log %s ends with %q", fate, log, last)
	}
	return fmt.Sprintf("%s; its log is %s", fate, log)
}

func lastLine(path string) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = f.Close() }()
	const longest = 300
	_, _ = f.Seek(-longest, io.SeekEnd) // a shorter file stays at its start
	tail, err := io.ReadAll(io.LimitReader(f, longest))
	text := strings.TrimSpace(string(tail))
	return text[strings.LastIndexByte(text, '\n')+1:], err
}

func describeTasks(tasks []int) string {
	if len(tasks) == 1 {
		return fmt.Sprint("task ", tasks[0])
	}
	return "tasks " + ranges(slices.Sorted(slices.Values(tasks)))
}
