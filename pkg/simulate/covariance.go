package simulate

import (
	"context"
	"math"
	"math/bits"

	"odorcode/pkg/encode"
)

// Covariance estimates cov(a_n, a_m). The result is indexed by rule, n and m.
func Covariance(ctx context.Context, m Model, rules []encode.Rule, opt Options) ([][][]Estimate, error) {
	j, err := newJob("covariance", m, rules, opt)
	if err != nil {
		return nil, err
	}
	j.tallyBytes, j.resultBytes = 8*triangle(j.channels), estimateBytes*j.channels*j.channels
	return estimateEach(ctx, j,
		func(r codeLimits) *pairTally { return newPairTally(r, opt.Samples, 0) },
		func(t *pairTally) [][]Estimate {
			matrix := make([][]Estimate, j.channels)
			for n := range matrix {
				matrix[n] = make([]Estimate, j.channels)
				for m := range n + 1 {
					matrix[n][m] = t.covariance(n, m)
					matrix[m][n] = matrix[n][m]
				}
			}
			return matrix
		})
}

// triangle returns the number of pairs m ≤ n among so many channels.
func triangle(channels int) int { return channels * (channels + 1) / 2 }

// pairTally counts how often two channels are active together. It can also
// keep the codes of the first samples.
type pairTally struct {
	counters
	together, kept counters // views of the counters
	codeLimits
	samples float64
	columns []uint64 // for each channel its activity in 64 samples
}

func newPairTally(r codeLimits, samples int64, keptWords int) *pairTally {
	pairs := triangle(r.channels)
	c := make(counters, pairs+keptWords)
	return &pairTally{c, c[:pairs], c[pairs:], r, float64(samples), make([]uint64, r.channels)}
}

func (t *pairTally) add(b *batch) {
	if at := b.first * int64(b.words); at < int64(len(t.kept)) {
		copy(t.kept[at:], b.codes[firstOdor][:b.n*b.words])
	}
	for start := 0; start < b.n; start += 64 {
		t.transpose(b, start)
		for n, column := range t.columns {
			if column == 0 {
				continue
			}
			row := t.together[triangle(n):][:n+1]
			for m, other := range t.columns[:n+1] {
				row[m] += uint64(bits.OnesCount64(column & other))
			}
		}
	}
}

// transpose fills the columns with up to 64 samples from start on.
func (t *pairTally) transpose(b *batch, start int) {
	clear(t.columns)
	for i := range min(64, b.n-start) {
		for w, word := range b.code(firstOdor, start+i) {
			for ; word != 0; word &= word - 1 {
				t.columns[64*w+bits.TrailingZeros64(word)] |= 1 << i
			}
		}
	}
}

// both returns the number of samples in which channels m ≤ n were both active.
func (t *pairTally) both(n, m int) float64 { return float64(t.together[triangle(n)+m]) }

// covariance returns the unbiased estimate for m ≤ n. Its error is that of the
// mean of (a_n − ⟨a_n⟩)(a_m − ⟨a_m⟩) over the four states of the two channels.
func (t *pairTally) covariance(n, m int) Estimate {
	if t.samples == 1 {
		return notEstimable("a covariance needs at least 2 samples")
	}
	x, y, xy := t.both(n, n), t.both(m, m), t.both(n, m)
	p, q := x/t.samples, y/t.samples
	var s scatter
	s.add((1-p)*(1-q), xy)
	s.add(-(1-p)*q, x-xy)
	s.add(-p*(1-q), y-xy)
	s.add(p*q, t.samples-x-y+xy)
	if s.mean == 0 && s.variance() == 0 { // a channel never changed
		return rangeIf(t.varies(n) && t.varies(m), 1, 1).estimate(t.samples, 0, 0)
	}
	// Rare channels may never have been active together, and the scatter then
	// knows nothing of that. One coincidence is added to the error for it.
	return Estimate{
		Value:  s.mean * t.samples / (t.samples - 1),
		StdErr: math.Hypot(math.Sqrt(s.variance()/(t.samples-1)), 1/t.samples),
	}
}
