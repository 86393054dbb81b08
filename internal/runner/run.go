package runner

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"golang.org/x/sync/errgroup"

	"odorcode/internal/check"
	"odorcode/internal/quantity"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

// Options is explained at study.Options.
type Options struct {
	Threads  int
	NoCache  bool
	Progress func(fraction float64)
	Log      io.Writer
}

// Run computes the request here, as study.Run describes.
func Run(ctx context.Context, request Request, options Options) (*table.Table, error) {
	r, err := newRunner(ctx, request, options)
	if err != nil {
		return nil, err
	}
	if err := r.runHere(ctx); err != nil && r.warnings != nil && ctx.Err() == nil { // they may name its cause
		return nil, fmt.Errorf("%w\nwarning: %s", err, strings.Join(r.warnings, "\nwarning: "))
	} else if err != nil {
		return nil, err
	}
	return r.finished()
}

// A runner fills in the results of a plan.
type runner struct {
	*plan
	options Options
	store   *store
	results map[*point]*quantity.Rows // the keys are fixed, so that goroutines may fill in the values
}

func newRunner(ctx context.Context, request Request, options Options) (*runner, error) {
	p, err := await(ctx, func() (*plan, error) { return newPlan(request) })
	if err := check.First(err, check.Between("threads", options.Threads, 0, 4096)); err != nil {
		return nil, err
	}
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	if options.Progress == nil {
		options.Progress = func(float64) {}
	}
	r := &runner{p, options, p.store(options), make(map[*point]*quantity.Rows, len(p.points))}
	for _, pt := range p.points {
		r.results[pt] = new(quantity.Rows)
	}
	return r, nil
}

// table puts the results together, with every column that a row could need.
func (r *runner) table() (*table.Table, error) {
	return r.assemble(r.Settings, r.points, quantity.Each(r.points, func(pt *point) quantity.Rows { return *r.results[pt] }))
}

// finished returns the table as a user gets it.
func (r *runner) finished() (*table.Table, error) {
	t, err := r.table()
	if err != nil {
		return nil, err
	}
	r.finish(t)
	if err := r.store.err(); err != nil {
		// Not among the table's warnings, which are saved: its bytes depend on the request alone.
		_, _ = fmt.Fprintln(cmp.Or[io.Writer](r.options.Log, os.Stderr), "warning:", err)
	}
	return t, nil
}

func (r *runner) runHere(ctx context.Context) error {
	missing, err := r.missing(ctx, r.points)
	if err != nil {
		return err
	}
	batches := r.batches(missing)
	r.logf("computing %d of %d points, %s", len(missing), len(r.points), duration(r.totalCost(batches)/float64(r.options.Threads)))
	return r.computeAll(ctx, batches)
}

// missing looks the points up, and returns those that have no result yet.
func (r *runner) missing(ctx context.Context, points []*point) (missing []*point, err error) {
	for _, pt := range points {
		if *r.results[pt] == nil {
			*r.results[pt] = r.store.get(pt)
		}
		if *r.results[pt] == nil {
			missing = append(missing, pt)
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	return missing, nil
}

// computeAll computes the batches. A simulation has all the threads to itself;
// the other methods take one thread for each point.
func (r *runner) computeAll(ctx context.Context, batches []batch) error {
	progress := r.newProgress(batches, r.options.Progress)
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(r.options.Threads)
	if r.Simulated {
		group.SetLimit(1)
	}
	for k, b := range batches {
		group.Go(func() error {
			defer progress.set(k, 1)
			return r.computeAndKeep(inner, b, nil, func(fraction float64) { progress.set(k, fraction) })
		})
		if inner.Err() != nil {
			break
		}
	}
	return check.First(group.Wait(), ctx.Err())
}

// computeAndKeep finds the batch's results and stores them.
func (r *runner) computeAndKeep(ctx context.Context, b batch, runs []run, progress func(float64)) error {
	compute := func() ([]quantity.Rows, error) {
		return r.compute(ctx, b, runs, simulate.Options{Threads: r.options.Threads, Progress: progress})
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if uninterruptible := compute; !r.Simulated {
		compute = func() ([]quantity.Rows, error) { return await(ctx, uninterruptible) }
	}
	results, err := compute()
	if err != nil {
		return err
	}
	for k, pt := range b {
		*r.results[pt] = results[k]
		r.store.put(pt, results[k])
	}
	return nil
}

// await returns what f does, unless ctx ends first. Then f, which cannot be
// stopped and changes nothing outside itself, is left to finish alone.
func await[T any](ctx context.Context, f func() (T, error)) (none T, _ error) {
	var result T
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = f()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}

func (r *runner) logf(format string, args ...any) {
	if r.options.Log != nil {
		_, _ = fmt.Fprintf(r.options.Log, format+"\n", args...) // a closed log should not cost the result
	}
}
