package simulate

import (
	"context"
	"math/bits"

	"odorcode/pkg/encode"
)

// Activity estimates the mean activity ⟨a_n⟩, averaged over the channels.
func Activity(ctx context.Context, m Model, rules []encode.Rule, opt Options) ([]Estimate, error) {
	return estimateCounts(ctx, m, rules, opt, countTally.activity)
}

// Counts estimates the probability that 0, 1, …, N_R channels are active.
func Counts(ctx context.Context, m Model, rules []encode.Rule, opt Options) ([][]Estimate, error) {
	return estimateCounts(ctx, m, rules, opt, countTally.probabilities)
}

// Channels estimates the activity ⟨a_n⟩ of each channel.
func Channels(ctx context.Context, m Model, rules []encode.Rule, opt Options) ([][]Estimate, error) {
	j, err := newJob("channels", m, rules, opt)
	if err != nil {
		return nil, err
	}
	j.tallyBytes, j.resultBytes = 8*j.channels, estimateBytes*j.channels
	return estimateEach(ctx, j,
		func(r codeLimits) channelTally { return channelTally{make(counters, j.channels), r} },
		func(t channelTally) []Estimate {
			activities := make([]Estimate, j.channels)
			for n, active := range t.counters {
				activities[n] = share(active, float64(opt.Samples), t.varies(n))
			}
			return activities
		})
}

func estimateCounts[R any](ctx context.Context, m Model, rules []encode.Rule, opt Options, finish func(countTally) R) ([]R, error) {
	j, err := newJob("counts", m, rules, opt)
	if err != nil {
		return nil, err
	}
	j.tallyBytes, j.resultBytes = 8*j.channels, estimateBytes*j.channels
	return estimateEach(ctx, j, newCountTally, finish)
}

// countTally is the histogram of K, the number of active channels.
type countTally struct {
	counters
	codeLimits
}

func newCountTally(r codeLimits) countTally { return countTally{make(counters, r.channels+1), r} }

func (t countTally) add(b *batch) {
	if b.words == 1 { // the paper's size, where the loop over words would show in the run time
		for _, word := range b.codes[firstOdor][:b.n] {
			t.counters[bits.OnesCount64(word)]++
		}
		return
	}
	for i := range b.n {
		t.counters[b.code(firstOdor, i).Count()]++
	}
}

// certain reports whether K is the same for all odors, and not just by chance.
func (t countTally) certain() bool {
	return t.most == 0 || t.steady && float64(t.counters[t.most]) == t.total()
}

func (t countTally) activity() Estimate {
	channels := float64(t.channels)
	return t.mean(0, channels, rangeIf(!t.certain(), float64(t.most)/channels, 1/channels))
}

func (t countTally) probabilities() []Estimate {
	probabilities, n, certain := make([]Estimate, len(t.counters)), t.total(), t.certain()
	for k, count := range t.counters {
		probabilities[k] = share(count, n, !certain && k <= t.most)
	}
	return probabilities
}

// channelTally counts how often each channel is active.
type channelTally struct {
	counters
	codeLimits
}

func (t channelTally) add(b *batch) {
	for i := range b.n {
		t.countChannels(b.code(firstOdor, i))
	}
}
