package study

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"odorcode/internal/check"
	"odorcode/internal/cluster"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

// Options say how to compute a request. They never change a result.
type Options struct {
	Threads  int                    // 0 uses every core
	NoCache  bool                   // neither read nor write the cache
	Progress func(fraction float64) // if set, is told how much is done, from any goroutine
	Log      io.Writer              // if set, is told beforehand what is left to compute, and what that will cost
}

// Run computes the request, taking what it can from the cache. What a user
// should know about the values is in the table's Warnings. If ctx ends first,
// Run returns its error, and the finished points stay in the cache. A cache
// that cannot be written is reported to the Log, or else to standard error.
func Run(ctx context.Context, r Request, options Options) (*table.Table, error) {
	p, err := await(ctx, func() (*plan, error) { return newPlan(r) })
	if err != nil {
		return nil, err
	}
	t, s, err := p.run(ctx, options)
	if err != nil {
		return nil, err
	}
	p.finish(t)
	if err := s.err(); err != nil {
		// Not among the table's warnings, which are saved: its bytes depend on the request alone.
		_, _ = fmt.Fprintln(cmp.Or[io.Writer](options.Log, os.Stderr), "warning:", err)
	}
	return t, nil
}

// A runner fills in the results of a plan.
type runner struct {
	*plan
	options Options
	store   *store
	results map[*point]*rows // the keys are fixed, so that goroutines may fill in the values
}

func (p *plan) run(ctx context.Context, options Options) (*table.Table, *store, error) {
	if err := check.Between("threads", options.Threads, 0, 4096); err != nil {
		return nil, nil, err
	}
	options.Threads = cmp.Or(options.Threads, runtime.GOMAXPROCS(0))
	if options.Progress == nil {
		options.Progress = func(float64) {}
	}
	r := &runner{p, options, p.store(options), make(map[*point]*rows, len(p.points))}
	for _, pt := range p.points {
		r.results[pt] = new(rows)
	}
	var err error
	if job, ok := cluster.From(ctx); ok {
		err = r.runOnCluster(ctx, job)
	} else {
		err = r.runHere(ctx)
	}
	if err != nil {
		return nil, nil, err
	}
	t, err := p.assemble(p.Request, p.points, each(p.points, func(pt *point) rows { return *r.results[pt] }))
	return t, r.store, err
}

func (r *runner) runHere(ctx context.Context) error {
	missing, err := r.missing(ctx, r.points)
	if err != nil {
		return err
	}
	batches := r.batches(missing)
	r.logf("computing %d of %d points, %s", len(missing), len(r.points), duration(totalCost(batches)/float64(r.options.Threads)))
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
	progress := newProgress(batches, r.options.Progress)
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(r.options.Threads)
	if r.Method == Simulate {
		group.SetLimit(1)
	}
	for k, b := range batches {
		group.Go(func() error {
			defer progress.set(k, 1)
			return r.compute(inner, b, func(fraction float64) { progress.set(k, fraction) })
		})
		if inner.Err() != nil {
			break
		}
	}
	return check.First(group.Wait(), ctx.Err())
}

// compute finds the batch's results and stores them.
func (r *runner) compute(ctx context.Context, b batch, progress func(float64)) (err error) {
	if ctx.Err() != nil {
		return ctx.Err()
	}
	results := make([]rows, 1)
	switch {
	case r.Method == Simulate:
		results, err = simulated(ctx, b, simulate.Options{Threads: r.options.Threads, Progress: progress})
	case r.Quantity == Codes:
		results[0], err = b[0].codes(ctx)
	case r.Quantity == Fit:
		results[0], err = await(ctx, b[0].fit)
	default:
		results[0], err = await(ctx, func() (rows, error) { return b[0].analytic(ctx) })
	}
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
