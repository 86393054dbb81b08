package runner

import (
	"fmt"
	"sync"

	"odorcode/internal/quantity"
)

// A batch is points that are computed together.
type batch []*point

// batches groups the simulated points that differ only in their rule, so that
// they share one pass over the samples. Any other point stands alone.
func (p *plan) batches(points []*point) (batches []batch) {
	index := map[string]int{}
	for k, pt := range points {
		key := fmt.Sprint(k)
		if p.Simulated && !p.Tunes() {
			key = fmt.Sprint(p.WithoutRule(pt.Settings))
		}
		if _, ok := index[key]; !ok {
			index[key] = len(batches)
			batches = append(batches, nil)
		}
		batches[index[key]] = append(batches[index[key]], pt)
	}
	return batches
}

// cost guesses the seconds that one core needs. It is good to a factor of a few,
// which is enough to weigh batches against each other and to warn of long work.
func (p *plan) cost(b batch) float64 {
	pt, seconds := b[0], 1e-4
	switch {
	case p.Method == quantity.Exact && (p.PairSize != "" || p.Solves()):
		seconds = 0.03
	case p.Method == quantity.Exact:
		seconds = 0.005
	case p.Simulated:
		passes := 1 + 5*float64(len(b)*pt.steps)
		seconds += 1e-9 * (pt.odorCost + float64(len(b))*pt.ruleCost) * passes * pt.Number(quantity.Samples)
	}
	return seconds * float64(b.animals())
}

func (p *plan) totalCost(batches []batch) (seconds float64) {
	for _, b := range batches {
		seconds += p.cost(b)
	}
	return seconds
}

func duration(seconds float64) string {
	switch {
	case seconds < 2:
		return "which takes a moment"
	case seconds < 120:
		return fmt.Sprintf("which takes roughly %.0f seconds", seconds)
	case seconds < 7200:
		return fmt.Sprintf("which takes roughly %.0f minutes", seconds/60)
	}
	return fmt.Sprintf("which takes roughly %.0f hours", seconds/3600)
}

// progress adds up the progress of batches, each weighed by its cost.
type progress struct {
	report func(fraction float64)

	mu                 sync.Mutex
	weights, fractions []float64
	done               float64
}

func (p *plan) newProgress(batches []batch, report func(float64)) *progress {
	total := p.totalCost(batches)
	weights := quantity.Each(batches, func(b batch) float64 { return p.cost(b) / total })
	return &progress{report: report, weights: weights, fractions: make([]float64, len(batches))}
}

func (p *progress) set(batch int, fraction float64) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if gain := fraction - p.fractions[batch]; gain > 0 {
		p.fractions[batch] = fraction
		p.done += gain * p.weights[batch]
		p.report(min(p.done, 1))
	}
}
