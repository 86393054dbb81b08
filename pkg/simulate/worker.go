package simulate

import (
	"context"

	"odorcode/internal/check"
	"odorcode/internal/engine"
	"odorcode/internal/stage"
)

// The random streams of a block, beside the engine's own.
const (
	forNoise engine.Purpose = iota
	forRepeats
)

// A worker takes blocks from the engine through the chain and the rules into a
// ledger, on one thread.
type worker struct {
	*source
	ctx    context.Context
	ledger ledger
	err    error

	odors, partners     *engine.Worker              // the second only for independent pairs
	onOdors, onPartners func(parts []*engine.Batch) // made once, so that a block allocates nothing
	drawn               [2]*engine.Batch            // the linear excitations of the first and the second odors

	noses   []*nose // one for each sniff of a sample
	noise   *engine.Random
	batch   batch
	repeats *repeater
}

func (s *source) newWorker(ctx context.Context, l ledger) *worker {
	w := &worker{source: s, ctx: ctx, ledger: l, odors: s.engine.NewWorker(), noise: engine.NewRandom()}
	w.onOdors, w.onPartners = w.takeOdors, w.takePartners
	w.batch.words, w.batch.channels = s.words, s.channels
	if s.twoDraws {
		w.partners = s.engine.NewWorker()
	}
	for sniff := range s.sniffs {
		w.noses = append(w.noses, s.newNose())
		w.batch.sniffs[sniff] = w.noses[sniff].Sniff
	}
	if s.repeats > 0 {
		w.repeats = w.newRepeater()
	}
	return w
}

// drawBlocks tallies the blocks from ≤ b < to, and calls done after each.
func (w *worker) drawBlocks(from, to int64, done func()) error {
	if err := w.odors.Prepare(w.ctx, w.offset+uint64(from), to-from); err != nil {
		return err
	}
	if size := int64(w.engine.BlockSize()); w.twoDraws {
		if err := w.partners.PrepareBatches(w.ctx, w.offset+secondOdors+uint64(from*size), (to-from)*size); err != nil {
			return err
		}
	}
	for block := from; block < to; block++ {
		if err := w.drawBlock(block); err != nil {
			return err
		}
		done()
	}
	return nil
}

func (w *worker) drawBlock(block int64) error {
	number, size := w.offset+uint64(block), int64(w.engine.BlockSize())
	if w.noisy {
		w.noise.Seed(w.Seed, forNoise, number)
	}
	if w.repeats != nil {
		w.repeats.noise.Seed(w.Seed, forRepeats, number)
	}
	w.batch.first = block * size
	samples := int(min(size, w.Samples-w.batch.first))
	if err := w.odors.Block(w.ctx, number, samples, w.onOdors); w.err == nil {
		return err
	}
	return w.err
}

func (w *worker) takeOdors(parts []*engine.Batch) {
	if w.err != nil {
		return
	}
	w.batch.n, w.drawn[0] = parts[0].Len(), parts[0]
	if w.twoDraws {
		if err := w.partners.Block(w.ctx, w.offset+secondOdors+uint64(w.batch.first), w.batch.n, w.onPartners); err != nil {
			w.err = err
		}
		return
	}
	if w.pair != nil {
		parts[1].Mix(parts[0], parts[1], 1)
		parts[2].Mix(parts[0], parts[2], w.weight)
		w.drawn[0], w.drawn[1] = parts[1], parts[2]
	}
	if w.concentration > 0 {
		w.drawn[0].Concentrate(w.concentration)
		w.drawn[1].Concentrate(w.concentration)
	}
	w.err = w.tally()
}

func (w *worker) takePartners(parts []*engine.Batch) {
	w.drawn[1] = parts[0]
	w.err = w.tally()
}

// tally sniffs the odors that were drawn, encodes them with every rule, and adds up the codes.
func (w *worker) tally() (err error) {
	b := &w.batch
	for sniff, nose := range w.noses {
		if err = nose.Take(w.ctx, w.drawn[sniff%2], w.noise); err == nil && len(w.rules) == 0 {
			err = nose.CheckSignals()
		}
		if err != nil {
			return err
		}
	}
	if len(w.rules) == 0 {
		w.ledger.add(0, b)
	}
	for i := range w.rules {
		for sniff, nose := range w.noses {
			if b.codes[sniff], err = nose.encode(w.ctx, &w.rules[i]); err != nil {
				return err
			}
		}
		w.ledger.add(i, b)
	}
	if w.repeats != nil {
		err = w.repeats.sniffSome()
	}
	b.first += int64(b.n)
	return err
}

// A nose turns linear excitations into codes.
type nose struct {
	*stage.Sniff
	channels, words int
	codes           []uint64
	scratch         []float64 // one odor's signal
}

func (s *source) newNose() *nose {
	return &nose{s.stages.NewSniff(), s.channels, s.words, make([]uint64, s.engine.BatchSize()*s.words), make([]float64, s.channels)}
}

// encode returns the codes of the last odors that were taken, which hold until its next call.
func (n *nose) encode(ctx context.Context, r *rule) ([]uint64, error) {
	if r.Kernel != nil && n.Batch != nil {
		if codes := r.Kernel(n.Batch); codes != nil {
			return codes, nil
		}
	}
	if err := n.CheckSignals(); err != nil {
		return nil, err
	}
	codes := n.codes[:n.Len()*n.words]
	return codes, n.encodeEach(ctx, r, codes)
}

func (n *nose) encodeEach(ctx context.Context, r *rule, codes []uint64) (err error) {
	defer check.Blame(&err, "the rule", r.Rule)
	clear(codes)
	for i := range n.Len() {
		code := codes[i*n.words:][:n.words:n.words]
		copy(n.scratch, n.Signal(i)) // a rule that sorts it must not disturb the next
		r.Encode(code, n.scratch)
		if err := check.First(stage.CheckCode(r.Rule, code, n.channels), ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}
