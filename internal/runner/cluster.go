package runner

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"odorcode/internal/atomicfile"
	"odorcode/internal/cache"
	"odorcode/internal/check"
	"odorcode/internal/quantity"
	"odorcode/internal/shard"
	"odorcode/internal/slurm"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

// A piece is one part of the samples of a batch.
type piece struct{ batch, part int }

// A division shares the whole grid among tasks. It depends on the request and
// the number of tasks alone, so that every process arrives at the same one.
type division struct {
	batches []batch
	parts   int       // of each batch
	tasks   [][]piece // none of them empty
	dir     string    // holds the parts' tallies and the tasks' logs
}

func (p *plan) divide(tasks int) division {
	d := division{batches: p.batches(p.points), parts: 1}
	if p.Simulated && !p.quantity.OfOneArray {
		d.parts = (tasks + len(d.batches) - 1) / len(d.batches)
	}
	var pieces []piece
	for b := range d.batches {
		for part := range d.parts {
			pieces = append(pieces, piece{b, part})
		}
	}
	// The dearest piece goes first, each to the task with the least to do. Whole
	// microseconds keep the order the same on every CPU.
	costs := quantity.Each(d.batches, func(b batch) int64 { return int64(min(p.cost(b), 1e7)*1e6) + 1 })
	slices.SortStableFunc(pieces, func(a, b piece) int { return cmp.Compare(costs[b.batch], costs[a.batch]) })
	d.tasks = make([][]piece, min(tasks, len(pieces)))
	loads := make([]int64, len(d.tasks))
	for _, piece := range pieces {
		idle := slices.Index(loads, slices.Min(loads))
		d.tasks[idle], loads[idle] = append(d.tasks[idle], piece), loads[idle]+costs[piece.batch]
	}
	return d
}

func (d division) tally(p piece) string {
	return filepath.Join(d.dir, fmt.Sprintf("tally-%d-%d", p.batch, p.part))
}

// Submit computes the request on a cluster, in so many tasks: it submits those
// that are missing, and merges all of them. The array's Command must make the same
// request again through [RunTask], given the job's folder and the task's number.
//
// The tasks meet in the cache or, without one, in a folder under the working directory.
func Submit(ctx context.Context, request Request, options Options, tasks int, array slurm.Array) (*table.Table, error) {
	r, d, err := openJob(ctx, request, options, tasks, "")
	if err != nil {
		return nil, err
	}
	if err := r.submit(ctx, d, array); err != nil {
		return nil, err
	}
	if err := r.merge(ctx, d); err != nil {
		return nil, err
	}
	_ = os.RemoveAll(d.dir) // what is left of it goes when the cache is pruned
	return r.finished()
}

// RunTask computes one of the tasks of [Submit], and leaves its share in the job's folder.
func RunTask(ctx context.Context, request Request, options Options, tasks int, dir string, task int) error {
	r, d, err := openJob(ctx, request, options, tasks, dir)
	if err != nil {
		return err
	}
	return check.First(r.runTask(ctx, d, task), r.store.err())
}

// openJob divides the request, and finds the job's folder unless a task is told it.
func openJob(ctx context.Context, request Request, options Options, tasks int, dir string) (r *runner, d division, err error) {
	r, err = newRunner(ctx, request, options)
	if err := check.First(err, check.Between("slurm", tasks, 1, 10_000)); err != nil {
		return nil, d, err
	}
	d = r.divide(tasks)
	switch name := cache.Key(fmt.Appendf(r.description(r.Settings), " in %d tasks", tasks)); {
	case dir != "" && !strings.HasSuffix(dir, name): // its results would pass for those of the submitted request
		err = errors.New("an input file or odorcode itself has changed since the job was submitted")
	case dir != "":
		d.dir = dir
	case r.store.folder != nil:
		d.dir = r.store.folder.Job(name)
	default:
		d.dir, err = filepath.Abs("odorcode-slurm-" + name)
	}
	if r.store.folder == nil {
		r.store.folder = &cache.Folder{Dir: d.dir}
	}
	return r, d, err
}

// pending returns the pieces of a task that have left no result yet.
func (r *runner) pending(ctx context.Context, d division, task int) []piece {
	return slices.DeleteFunc(slices.Clone(d.tasks[task]), func(p piece) bool {
		if _, err := os.Stat(d.tally(p)); err == nil {
			return true
		}
		missing, err := r.missing(ctx, d.batches[p.batch])
		return err == nil && missing == nil
	})
}

func (r *runner) submit(ctx context.Context, d division, array slurm.Array) error {
	done := func(task int) bool { return len(r.pending(ctx, d, task)) == 0 }
	array.Dir, array.Command = d.dir, append(slices.Clone(array.Command), d.dir)
	for task := range d.tasks {
		if !done(task) {
			array.Tasks = append(array.Tasks, task)
		}
	}
	r.logf("%d of %d tasks are done; submitting %d", len(d.tasks)-len(array.Tasks), len(d.tasks), len(array.Tasks))
	if array.Tasks == nil {
		return nil
	}
	if err := os.MkdirAll(d.dir, 0o777); err != nil {
		return err
	}
	return array.Run(ctx, done, func(finished int) { r.options.Progress(float64(finished) / float64(len(array.Tasks))) })
}

func (r *runner) runTask(ctx context.Context, d division, task int) error {
	if task < 0 || task >= len(d.tasks) {
		return fmt.Errorf("there is no task %d of %d", task, len(d.tasks))
	}
	pieces := r.pending(ctx, d, task)
	if d.parts == 1 {
		return r.computeAll(ctx, quantity.Each(pieces, func(p piece) batch {
			return slices.DeleteFunc(slices.Clone(d.batches[p.batch]), func(pt *point) bool { return *r.results[pt] != nil })
		}))
	}
	for _, p := range pieces {
		runs := make([]run, d.batches[p.batch].animals())
		for k := range runs {
			runs[k].Share = &shard.Share{Part: p.part, Parts: d.parts}
		}
		if _, err := r.compute(ctx, d.batches[p.batch], runs, simulate.Options{Threads: r.options.Threads, Progress: r.options.Progress}); err != nil {
			return err
		}
		if err := atomicfile.Write(d.tally(p), func(w io.Writer) error { return gob.NewEncoder(w).Encode(runs) }); err != nil {
			return err
		}
	}
	return nil
}

// merge turns the tallies of each split batch into its results. It draws no odor:
// what was solved for and tuned comes with the tallies.
func (r *runner) merge(ctx context.Context, d division) error {
	for b, batch := range d.batches {
		missing, err := r.missing(ctx, batch)
		if err != nil {
			return err
		}
		if missing == nil {
			continue
		}
		runs, err := d.collect(b)
		if err == nil {
			err = r.computeAndKeep(ctx, batch, runs, func(float64) {})
		}
		if err != nil && ctx.Err() == nil {
			for part := range d.parts {
				_ = os.Remove(d.tally(piece{b, part})) // one of them may be damaged
			}
			return fmt.Errorf("merging the tasks: %w; the same command computes them again", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// collect reads what the parts of a batch have left.
func (d division) collect(b int) ([]run, error) {
	merged := make([]run, d.batches[b].animals())
	for part := range d.parts {
		data, err := os.ReadFile(d.tally(piece{b, part}))
		if err != nil {
			return nil, err
		}
		var runs []run
		if gob.NewDecoder(bytes.NewReader(data)).Decode(&runs) != nil || len(runs) != len(merged) {
			return nil, fmt.Errorf("tally %d is damaged", part)
		}
		for k, r := range runs {
			if part == 0 {
				merged[k] = run{new(shard.Share), r.Adjustments}
			}
			if r.Share == nil || len(r.Adjustments) != len(d.batches[b]) || fmt.Sprint(r.Adjustments) != fmt.Sprint(merged[k].Adjustments) {
				return nil, fmt.Errorf("tally %d is damaged, or its task tuned the circuit otherwise than the first, as another kind of CPU can", part)
			}
			merged[k].Share.Tallies = append(merged[k].Share.Tallies, r.Share.Tally)
		}
	}
	return merged, nil
}
