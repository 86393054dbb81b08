package study

import (
	"cmp"
	"context"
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
	"odorcode/internal/cluster"
	"odorcode/internal/shard"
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
	if _, splits := estimators[p.Quantity]; splits && p.Method == Simulate {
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
	costs := each(d.batches, func(b batch) int64 { return int64(min(b.cost(), 1e7)*1e6) + 1 })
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

// runOnCluster either submits the tasks that are missing and merges all of
// them, or is one of those tasks. They meet in the cache or, without one, in a
// folder under the working directory.
func (r *runner) runOnCluster(ctx context.Context, job cluster.Job) (err error) {
	if err := check.Between("slurm", job.Tasks, 1, 10_000); err != nil {
		return err
	}
	d := r.divide(job.Tasks)
	name := cache.Key(fmt.Appendf(r.description(r.Request), " in %d tasks", job.Tasks))
	if d.dir = job.Array.Dir; d.dir == "" {
		if d.dir, err = filepath.Abs("odorcode-slurm-" + name); err != nil {
			return err
		}
		if r.store.folder != nil {
			d.dir = r.store.folder.Job(name)
		}
	}
	if r.store.folder == nil {
		r.store.folder = &cache.Folder{Dir: d.dir}
	}
	if job.Array.Dir != "" {
		if !strings.HasSuffix(d.dir, name) { // its results would pass for those of the submitted request
			return errors.New("an input file or odorcode itself has changed since the job was submitted")
		}
		return check.First(r.runTask(ctx, d, job.Task), r.store.err(), cluster.ErrTaskDone)
	}
	if err := r.submit(ctx, d, job); err != nil {
		return err
	}
	if err := r.merge(ctx, d); err != nil {
		return err
	}
	_ = os.RemoveAll(d.dir) // what is left of it goes when the cache is pruned
	return nil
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

func (r *runner) submit(ctx context.Context, d division, job cluster.Job) error {
	done := func(task int) bool { return len(r.pending(ctx, d, task)) == 0 }
	array := job.Array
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
		return r.computeAll(ctx, each(pieces, func(p piece) batch {
			return slices.DeleteFunc(slices.Clone(d.batches[p.batch]), func(pt *point) bool { return *r.results[pt] != nil })
		}))
	}
	for _, p := range pieces {
		save := func(tally []byte) error {
			return atomicfile.Write(d.tally(p), func(w io.Writer) error {
				_, err := w.Write(tally)
				return err
			})
		}
		err := r.compute(shard.WithPart(ctx, p.part, d.parts, save), d.batches[p.batch], r.options.Progress)
		if err != nil && !errors.Is(err, shard.ErrPartial) {
			return err
		}
	}
	return nil
}

// merge turns the tallies of each split batch into its results.
func (r *runner) merge(ctx context.Context, d division) error {
	for b, batch := range d.batches {
		missing, err := r.missing(ctx, batch)
		if err != nil {
			return err
		}
		if missing == nil {
			continue
		}
		tallies := make([][]byte, d.parts)
		for part := range tallies {
			if tallies[part], err = os.ReadFile(d.tally(piece{b, part})); err != nil {
				return err
			}
		}
		if err := r.compute(shard.WithTallies(ctx, tallies), batch, func(float64) {}); err != nil {
			if ctx.Err() != nil {
				return err
			}
			for part := range tallies {
				_ = os.Remove(d.tally(piece{b, part})) // one of them may be damaged
			}
			return fmt.Errorf("merging the tasks: %w; the same command computes them again", err)
		}
	}
	return nil
}
