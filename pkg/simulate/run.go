package simulate

import (
	"context"
	"errors"
	"runtime"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"odorcode/internal/check"
	"odorcode/internal/engine"
)

const (
	estimateBytes = 40
	// ledgerBytes is the memory up to which each thread gets tallies of its own.
	ledgerBytes = 32 << 20
	// mostThreads bounds the threads, unless the machine has even more cores.
	mostThreads = 64
)

// estimateEach runs a job with a tally for each rule, and finishes each tally.
func estimateEach[T tally, R any](ctx context.Context, j *job, newTally func(codeLimits) T, finish func(T) R) ([]R, error) {
	if len(j.rules) == 0 {
		return nil, errors.New("there is no rule: the paper's is encode.Global")
	}
	tallies, err := run(ctx, j, len(j.rules), func(rule int) T { return newTally(j.limits[rule]) })
	if err != nil {
		return nil, err
	}
	results := make([]R, len(tallies))
	for i, t := range tallies {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		results[i] = finish(t)
	}
	return results, nil
}

// run returns so many tallies of all the job's samples. It draws them, or merges
// those of a split simulation. For one share of that, it saves them and returns none.
func run[T tally](ctx context.Context, j *job, count int, newTally func(i int) T) ([]T, error) {
	bytes := float64(count) * float64(j.tallyBytes+j.resultBytes)
	if err := check.First(ctx.Err(), engine.CheckMemory("the result", bytes)); err != nil {
		return nil, err
	}
	newLedger := func() ledger {
		l := make(ledger, count)
		for i := range l {
			l[i].tally = newTally(i)
		}
		return l
	}
	var total ledger
	var err error
	if j.Share.Merging() {
		total = newLedger()
		err = j.Share.Merge(j.String(), total.merge)
	} else {
		total, err = j.draw(ctx, ledgerBytes/max(1, count*j.tallyBytes), newLedger)
	}
	if err != nil {
		return nil, err
	}
	if j.Share.Partial() {
		j.Share.Save(j.String(), total.states())
		return nil, nil
	}
	tallies := make([]T, count)
	for i := range tallies {
		tallies[i] = total[i].tally.(T)
	}
	return tallies, nil
}

// draw lets the threads take the job's blocks span by span. They share at most
// so many ledgers, which it returns merged.
func (j *job) draw(ctx context.Context, mostLedgers int, newLedger func() ledger) (ledger, error) {
	src, err := j.open(ctx)
	if err != nil {
		return nil, err
	}
	defer src.close()
	size := int64(src.engine.BlockSize())
	from, to, err := j.Share.Blocks((j.Samples + size - 1) / size)
	if err != nil {
		return nil, err
	}
	threads := int(max(1, min(int64(j.threads()), to-from)))
	span, err := src.load(ctx, to-from, threads)
	if err != nil {
		return nil, err
	}
	ledgers := make([]func() ledger, max(1, min(threads, mostLedgers)))
	for i := range ledgers {
		ledgers[i] = sync.OnceValue(newLedger) // made on its own thread, and so on its own cache lines
	}
	var taken atomic.Int64
	meter := meter{report: j.Progress, total: to - from}
	group, ctx := errgroup.WithContext(ctx)
	for thread := range threads {
		group.Go(func() error {
			w := src.newWorker(ctx, ledgers[thread%len(ledgers)]())
			for {
				first := from + taken.Add(span) - span
				if first >= to {
					return nil
				}
				if err := w.drawBlocks(first, min(first+span, to), meter.step); err != nil {
					return err
				}
			}
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	meter.finish()
	total := ledgers[0]()
	for _, l := range ledgers[1:] {
		if err := total.merge(l().states()); err != nil {
			return nil, err
		}
	}
	return total, nil
}

func (j *job) threads() int {
	if j.Threads == 0 {
		return runtime.GOMAXPROCS(0)
	}
	return min(j.Threads, max(mostThreads, runtime.NumCPU()))
}

// A ledger has a tally for each rule. Threads share one if it is large.
type ledger []struct {
	sync.Mutex
	tally tally
}

func (l ledger) add(i int, b *batch) {
	l[i].Lock()
	l[i].tally.add(b)
	l[i].Unlock()
}

func (l ledger) states() [][]uint64 {
	states := make([][]uint64, len(l))
	for i := range l {
		states[i] = l[i].tally.state()
	}
	return states
}

func (l ledger) merge(states [][]uint64) error {
	if len(states) != len(l) {
		return errShape
	}
	for i, state := range states {
		if err := l[i].tally.merge(state); err != nil {
			return err
		}
	}
	return nil
}

// A meter reports progress, never backwards and never making a thread wait.
type meter struct {
	report func(fraction float64)
	total  int64
	done   atomic.Int64
	busy   sync.Mutex
}

func (m *meter) step() {
	if m.report == nil {
		return
	}
	if m.done.Add(1); m.busy.TryLock() {
		m.report(float64(m.done.Load()) / float64(m.total))
		m.busy.Unlock()
	}
}

func (m *meter) finish() {
	if m.report != nil {
		m.report(1)
	}
}
