package study

import (
	"fmt"
	"sync"
)

// A batch is points that are computed together.
type batch []*point

// batches groups the simulated points that differ only in their rule, so that
// they share one pass over the samples. Any other point stands alone.
func (p *plan) batches(points []*point) (batches []batch) {
	if p.Method != Simulate || p.Tune != "" {
		return each(points, func(pt *point) batch { return batch{pt} })
	}
	index := map[string]int{}
	for _, pt := range points {
		r := pt.Request
		r.Activity, r.Alpha, r.Threshold, r.Winners, r.Gain, r.Sigma = nil, nil, nil, nil, nil, nil
		key := string(p.description(r))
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
func (b batch) cost() float64 {
	pt := b[0]
	draws := float64(max(1, pt.Draws))
	switch {
	case pt.Method == Exact && (pt.plan.pairs() || pt.Activity != nil):
		return 0.03 * draws
	case pt.Method == Exact:
		return 0.005 * draws
	case pt.Method != Simulate:
		return 1e-4 * draws
	}
	// In nanoseconds: a ligand's draw, its effect on one receptor, and a rule's look at one channel.
	ligand, entry, channel := 1.0, 0.3, 0.1
	if pt.plan.oneMatrix() {
		entry = 0.1
	}
	if pt.World != "independent" || pt.Classes != nil || pt.Concentrations == "exponential" {
		ligand = 30
	}
	if pt.Rule != "global" || pt.Susceptibility != nil || pt.Saturation != nil || pt.Noise != nil || pt.AdditiveNoise != nil {
		channel = 3
	}
	odor := (pt.size()+1)*(ligand+entry*pt.channels()) + float64(len(b))*channel*pt.channels()
	passes := 1 + 5*float64(len(b)*pt.preparations())
	return 1e-4 + 1e-9*odor*passes*pt.Samples.value()
}

func totalCost(batches []batch) (seconds float64) {
	for _, b := range batches {
		seconds += b.cost()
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

func newProgress(batches []batch, report func(float64)) *progress {
	total := totalCost(batches)
	weights := each(batches, func(b batch) float64 { return b.cost() / total })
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
