package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"

	"odorcode/internal/engine"
	"odorcode/pkg/encode"
	"odorcode/pkg/receptor"
)

// A worker takes blocks from the engine through the rules into a ledger, on
// one thread. The paper's rule on linear excitations runs in the engine, and
// all else in float64.
type worker struct {
	*source
	ctx           context.Context
	ledger        ledger
	odors, others *engine.Worker
	visit, meet   func(parts []*engine.Batch) // made once, so that a block allocates nothing
	err           error

	batch   batch
	drawn   [2]*engine.Batch // the first and the second odors
	sniffed int              // the sniffs of a sample

	linear      bool // the engine's excitations are the ones that the rules see
	wide        bool // they are also needed in float64
	excitations [sniffs][]float64
	codes       [sniffs][]uint64
	scratch     []float64 // one odor's excitations

	noise, repeatNoise *noise
	hashes             [][]uint64 // for each rule, of the repeats of one odor
}

func (s *source) newWorker(ctx context.Context, l ledger) *worker {
	w := &worker{source: s, ctx: ctx, ledger: l, odors: s.engine.NewWorker(), sniffed: 1}
	w.visit, w.meet = w.visitParts, w.meetOthers
	w.batch.words, w.linear = s.words, s.Saturation == 0 && !s.noisy()
	if s.twoDraws {
		w.others = s.engine.NewWorker()
	}
	if s.pair != nil {
		w.sniffed = 2
	}
	if s.noisy() {
		w.noise, w.repeatNoise = newNoise(s.Noise, s.receptors), newNoise(s.Noise, s.receptors)
		if s.pair != nil {
			w.sniffed = sniffs
		}
	}
	w.wide = len(s.rules) == 0
	for _, rule := range s.rules {
		_, vector := w.vectorAlpha(rule)
		w.wide, w.hashes = w.wide || !vector, append(w.hashes, make([]uint64, s.repeats))
	}
	if size := s.engine.BatchSize(); w.wide {
		w.scratch = make([]float64, s.receptors)
		for sniff := range w.sniffed {
			w.excitations[sniff], w.codes[sniff] = make([]float64, size*s.receptors), make([]uint64, size*s.words)
		}
	}
	return w
}

// vectorAlpha returns α if the engine can apply the rule.
func (w *worker) vectorAlpha(rule encode.Rule) (alpha float64, ok bool) {
	global, ok := rule.(encode.Global)
	return global.Alpha, ok && global.Susceptibility == nil && w.linear
}

// drawBlocks tallies the blocks from ≤ b < to, and calls done after each.
func (w *worker) drawBlocks(from, to int64, done func()) error {
	if err := w.odors.Prepare(w.ctx, w.offset+uint64(from), to-from); err != nil {
		return err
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
	if w.noise != nil {
		w.noise.random.Seed(w.Seed, forNoise, number)
		w.repeatNoise.random.Seed(w.Seed, forRepeats, number)
	}
	w.batch.first = block * size
	samples := int(min(size, w.Samples-w.batch.first))
	if err := w.odors.Block(w.ctx, number, samples, w.visit); w.err == nil {
		return err
	}
	return w.err
}

func (w *worker) visitParts(parts []*engine.Batch) {
	if w.err != nil {
		return
	}
	w.batch.n, w.drawn[0] = parts[0].Len(), parts[0]
	if w.twoDraws {
		if err := w.others.Block(w.ctx, w.offset+secondOdors+uint64(w.batch.first), w.batch.n, w.meet); err != nil {
			w.err = err
		}
		return
	}
	if w.pair != nil {
		parts[1].Mix(parts[0], parts[1], 1)
		parts[2].Mix(parts[0], parts[2], w.weight)
		w.drawn[0], w.drawn[1] = parts[1], parts[2]
	}
	w.err = w.tally()
}

func (w *worker) meetOthers(parts []*engine.Batch) {
	w.drawn[1] = parts[0]
	w.err = w.tally()
}

// tally encodes the odors that were drawn with every rule, and adds up the codes.
func (w *worker) tally() error {
	b := &w.batch
	if w.wide {
		if err := w.widen(); err != nil {
			return err
		}
	}
	if len(w.rules) == 0 {
		b.excitations = w.excitations[firstOdor]
		w.ledger.add(0, b)
	}
	for i, rule := range w.rules {
		alpha, vector := w.vectorAlpha(rule)
		for sniff := range w.sniffed {
			if vector {
				b.codes[sniff] = w.drawn[sniff].Codes(alpha)
				continue
			}
			b.codes[sniff] = w.codes[sniff][:b.n*w.words]
			if err := w.encode(rule, b.codes[sniff], w.excitations[sniff]); err != nil {
				return err
			}
		}
		w.ledger.add(i, b)
	}
	b.first += int64(b.n)
	return nil
}

// widen computes in float64 the excitations that the rules see.
func (w *worker) widen() error {
	for sniff := range w.sniffed {
		for i := range w.batch.n {
			excitation := w.excitations[sniff][i*w.receptors:][:w.receptors]
			if err := w.excite(excitation, w.drawn[sniff%2], i); err != nil {
				return err
			}
			if w.repeats > 0 && (w.batch.first+int64(i))%w.stride == 0 {
				if err := w.repeat(excitation); err != nil {
					return err
				}
			}
			if w.noise != nil {
				w.noise.apply(excitation, excitation)
			}
		}
	}
	return nil
}

// excite writes the excitations of an odor before noise.
func (w *worker) excite(dst []float64, odors *engine.Batch, i int) error {
	scale := odors.Scale(i)
	if w.concentration > 0 {
		scale *= w.concentration
	}
	if !(scale*float64(odors.Total(i)) <= math.MaxFloat64*1e-100) { // room for ξ or the noise
		return errors.New("the excitations overflow: scale the concentrations or the sensitivities down")
	}
	for n, x := range odors.Row(i) {
		dst[n] = scale * float64(x)
	}
	if w.Saturation > 0 {
		for n, xi := range w.factors {
			dst[n] = xi * receptor.Saturate(dst[n], w.Saturation)
		}
	}
	return nil
}

// encode fills codes from the excitations of as many odors.
func (w *worker) encode(rule encode.Rule, codes []uint64, excitations []float64) (err error) {
	defer blame(&err, "the rule", rule)
	clear(codes)
	trusted := builtIn(rule)
	for ; len(codes) > 0; codes, excitations = codes[w.words:], excitations[w.receptors:] {
		code, excitation := codes[:w.words:w.words], excitations[:w.receptors]
		if trusted {
			rule.Encode(code, excitation)
			continue
		}
		copy(w.scratch, excitation) // a rule that sorts them must not disturb the next
		rule.Encode(code, w.scratch)
		if used := w.receptors % 64; used > 0 && code[w.words-1]>>used != 0 {
			return fmt.Errorf("the rule %T set a channel that does not exist: they run from 0 to %d", rule, w.receptors-1)
		}
		if err := w.ctx.Err(); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

// repeat sniffs one odor many times, and tallies the entropy of its codes.
func (w *worker) repeat(excitation []float64) error {
	noisy, code := w.repeatNoise.buffer, w.codes[firstOdor][:w.words]
	for k := range w.repeats {
		w.repeatNoise.apply(noisy, excitation)
		for i, rule := range w.rules {
			if err := w.encode(rule, code, noisy); err != nil {
				return err
			}
			w.hashes[i][k] = hashCode(code)
		}
	}
	for i, hashes := range w.hashes {
		h := entropyOfHashes(hashes, w.receptors)
		w.ledger[i].Lock()
		w.ledger[i].tally.(*patternTally).addNoise(h)
		w.ledger[i].Unlock()
	}
	return nil
}
