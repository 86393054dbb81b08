package runner

import (
	"context"

	"odorcode/internal/check"
	"odorcode/internal/circuit"
	"odorcode/internal/quantity"
	"odorcode/internal/random"
	"odorcode/internal/shard"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
)

// A run is one animal's pass over the samples of a batch, as a cluster shares it out.
type run struct {
	Share       *shard.Share         // nil draws all samples
	Adjustments []circuit.Adjustment // one for each point; nil until they are found
}

// animals returns how many a batch averages over.
func (b batch) animals() int { return max(1, b[0].Count(quantity.Draws)) }

// compute returns the rows of each point of a batch, or none for a part of its
// samples. Unless runs is nil, it has an entry for each animal.
func (p *plan) compute(ctx context.Context, b batch, runs []run, options simulate.Options) ([]quantity.Rows, error) {
	c, err := p.Build(b[0].Settings)
	if err != nil {
		return nil, err
	}
	steps := &steps{report: options.Progress, left: b.animals() * (1 + len(b)*b[0].steps)}
	one := func(c *circuit.Circuit, animal int) ([]quantity.Rows, error) {
		if !p.Simulated {
			return p.evaluate(ctx, c)
		}
		r := new(run)
		if runs != nil {
			r = &runs[animal]
		}
		options.Samples, options.Seed = int64(c.Number(quantity.Samples)), c.Seed
		return p.simulate(ctx, c, b, r, func() simulate.Options { return steps.next(options) })
	}
	if b.animals() == 1 {
		return one(c, 0)
	}
	seeds, animals := random.New(c.Seed, "draws"), make([]quantity.Animals, len(b))
	for animal := range b.animals() {
		c, err := c.Animal(seeds.Uint64())
		if err != nil {
			return nil, err
		}
		results, err := one(c, animal)
		if err := check.First(err, ctx.Err()); err != nil {
			return nil, err
		}
		for k, rows := range results {
			animals[k].Add(rows)
		}
	}
	return quantity.Each(animals, func(a quantity.Animals) quantity.Rows { return a.Mean() }), nil
}

// evaluate computes a point that draws no odors.
func (p *plan) evaluate(ctx context.Context, c *circuit.Circuit) (results []quantity.Rows, err error) {
	results = make([]quantity.Rows, 1)
	if p.Analytic {
		results[0], err = p.quantity.Evaluate(c)
	} else {
		results[0], err = p.quantity.Direct(ctx, c, p.odors)
	}
	return results, err
}

// simulate solves and tunes each point's circuit, unless that has been done, and then draws the samples once for all.
func (p *plan) simulate(ctx context.Context, first *circuit.Circuit, b batch, r *run, next func() simulate.Options) ([]quantity.Rows, error) {
	circuits := make([]*circuit.Circuit, len(b))
	for k, pt := range b {
		c, err := first.At(pt.Settings)
		if err == nil && k == len(r.Adjustments) {
			r.Adjustments = append(r.Adjustments, circuit.Adjustment{})
			r.Adjustments[k], err = c.Adjust(ctx, next)
		}
		if err != nil {
			return nil, err
		}
		if circuits[k], err = c.Adjusted(r.Adjustments[k]); err != nil {
			return nil, err
		}
	}
	pass := quantity.Pass{Circuit: circuits[0], Rules: quantity.Each(circuits, func(c *circuit.Circuit) encode.Rule { return c.Rule }), Options: next()}
	pass.Options.Share = r.Share
	results, err := p.quantity.Simulate(ctx, pass)
	if err != nil {
		return nil, err
	}
	for k := range results {
		results[k] = results[k].Adjusted(p.Outline, r.Adjustments[k])
	}
	return results, nil
}

// steps shares one progress report among steps of equal length.
type steps struct {
	report     func(float64)
	done, left int
}

func (s *steps) next(options simulate.Options) simulate.Options {
	done, total := float64(s.done), float64(s.done+s.left)
	s.done, s.left = s.done+1, s.left-1
	options.Progress = func(fraction float64) { s.report((done + fraction) / total) }
	return options
}
