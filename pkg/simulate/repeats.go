package simulate

import "odorcode/internal/engine"

// repetition says how often an odor is sniffed to find H(a|c), and which odors
// are: one in every stride. More samples bring both more repeats and more odors.
func repetition(samples int64) (repeats int, stride int64) {
	repeats = 256
	for repeats < mostRepeats && int64(repeats*repeats) < 8*samples {
		repeats *= 2
	}
	return repeats, min(int64(repeats/8), max(1, samples/256))
}

// A repeater sniffs some of a worker's odors many times, for the entropy of the noise.
type repeater struct {
	worker *worker
	nose   *nose
	noise  *engine.Random
	copies *engine.Batch
	hashes [][]uint64 // for each rule, of the codes of one odor
}

func (w *worker) newRepeater() *repeater {
	return &repeater{w, w.newNose(), engine.NewRandom(), w.odors.NewBatch(), make([][]uint64, len(w.rules))}
}

// sniffSome repeats those odors of the worker's batch whose turn it is.
func (r *repeater) sniffSome() error {
	w := r.worker
	for i := range w.batch.n {
		if (w.batch.first+int64(i))%w.stride != 0 {
			continue
		}
		if err := r.sniff(i); err != nil {
			return err
		}
		for k, hashes := range r.hashes {
			h := entropyOfHashes(hashes, w.channels)
			w.ledger[k].Lock()
			w.ledger[k].tally.(*patternTally).addNoise(h)
			w.ledger[k].Unlock()
			r.hashes[k] = hashes[:0]
		}
	}
	return nil
}

func (r *repeater) sniff(odor int) error {
	w := r.worker
	for left := w.job.repeats; left > 0; left -= r.copies.Len() {
		r.copies.Repeat(w.drawn[0], odor, min(left, w.engine.BatchSize()))
		if err := r.nose.Take(w.ctx, r.copies, r.noise); err != nil {
			return err
		}
		for k := range w.rules {
			codes, err := r.nose.encode(w.ctx, &w.rules[k])
			if err != nil {
				return err
			}
			for ; len(codes) > 0; codes = codes[w.words:] {
				r.hashes[k] = append(r.hashes[k], hashCode(codes[:w.words]))
			}
		}
	}
	return nil
}
