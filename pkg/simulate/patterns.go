package simulate

import (
	"maps"
	"math"
	"slices"

	"odorcode/pkg/encode"
)

const (
	// mostPatterns keeps the map of a pattern tally within 2¹⁹ slots.
	mostPatterns = 400_000
	bucketBits   = 19
	patternBytes = 24<<20 + 8<<bucketBits
)

// patterns counts codes by their hash, in bounded memory.
//
// While they are few it counts every one. Beyond that it counts all samples by
// bucket, the hash's top bits, and single patterns only in the first 2^−level
// of the buckets. As H(a) = H(bucket) + H(a | bucket), only the second term
// then rests on a part of the patterns, and frequent ones hardly enter it. The
// level is the lowest at which the patterns fit, so that it does not depend on
// the order in which they came.
type patterns struct {
	counts   map[uint64]uint64
	capacity int
	level    int
	buckets  counters // nil at level 0
}

func newPatterns(capacity int) *patterns {
	return &patterns{counts: map[uint64]uint64{}, capacity: capacity}
}

// hashCode mixes with the finaliser of SplitMix64, and keeps the number of
// active channels in its lowest bits.
func hashCode(code encode.Code) uint64 {
	var h uint64
	for _, word := range code {
		h = (h ^ word) + 0x9e3779b97f4a7c15
		h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
		h = (h ^ h>>27) * 0x94d049bb133111eb
		h ^= h >> 31
	}
	return h&^mostActive | uint64(min(code.Count(), mostActive))
}

const mostActive = 1<<12 - 1

func bucketOf(hash uint64) uint64 { return hash >> (64 - bucketBits) }

func (p *patterns) follows(hash uint64) bool { return hash>>(64-p.level) == 0 }

func (p *patterns) count(hash, times uint64) {
	if p.level > 0 {
		p.buckets[bucketOf(hash)] += times
	}
	p.follow(hash, times)
}

// follow counts a pattern whose samples are already in its bucket.
func (p *patterns) follow(hash, times uint64) {
	if !p.follows(hash) {
		return
	}
	p.counts[hash] += times
	for len(p.counts) > p.capacity && p.level < bucketBits {
		p.raise(p.level + 1)
	}
}

func (p *patterns) raise(level int) {
	if level <= p.level {
		return
	}
	if p.level == 0 {
		p.buckets = make(counters, 1<<bucketBits)
		for hash, count := range p.counts {
			p.buckets[bucketOf(hash)] += count
		}
	}
	p.level = level
	maps.DeleteFunc(p.counts, func(hash, _ uint64) bool { return !p.follows(hash) })
}

// appendState appends the level, the buckets, and each pattern's hash and count.
func (p *patterns) appendState(state []uint64) []uint64 {
	state = slices.Grow(state, 1+len(p.buckets)+2*len(p.counts))
	state = append(append(state, uint64(p.level)), p.buckets...)
	for _, hash := range p.hashes() {
		state = append(state, hash, p.counts[hash])
	}
	return state
}

func (p *patterns) hashes() []uint64 {
	hashes := slices.AppendSeq(make([]uint64, 0, len(p.counts)), maps.Keys(p.counts))
	slices.Sort(hashes)
	return hashes
}

func (p *patterns) merge(state []uint64) error {
	if len(state)%2 != 1 || state[0] > bucketBits || state[0] > 0 && len(state) <= 1<<bucketBits {
		return errShape
	}
	level, state, take := int(state[0]), state[1:], p.count
	if level > 0 {
		p.raise(level)
		if err := p.buckets.merge(state[:1<<bucketBits]); err != nil {
			return err
		}
		state, take = state[1<<bucketBits:], p.follow
	}
	for pair := range slices.Chunk(state, 2) {
		take(pair[0], pair[1])
	}
	return nil
}

// entropyEstimate is an entropy with its standard error, and the bits it may fall short.
type entropyEstimate struct{ bits, stdErr, missed float64 }

func (h *entropy) measured() entropyEstimate {
	return entropyEstimate{h.bits(), h.stdErr(), h.missed()}
}

// entropy returns that of the codes of so many samples and channels.
func (p *patterns) entropy(samples, calibrated float64, channels int) entropyEstimate {
	followed := entropy{samples: samples, calibrated: calibrated, largestEntropy: float64(channels)}
	hashes := p.hashes()
	for _, hash := range hashes {
		followed.add(p.counts[hash], 0, float64(hash&mostActive))
	}
	if p.level == 0 {
		return followed.measured()
	}

	coarse := entropy{samples: samples}
	for _, count := range p.buckets {
		coarse.add(count, 0, 0)
	}
	var within scatter // a followed bucket's term in H(a | bucket), times the samples
	for bucket, count := range p.buckets[:len(p.buckets)>>p.level] {
		term := 0.0
		for ; len(hashes) > 0 && bucketOf(hashes[0]) == uint64(bucket); hashes = hashes[1:] {
			times := p.counts[hashes[0]]
			term += float64(times) * (log2Count(count) - log2Count(times))
		}
		within.add(term, 1)
	}
	all := float64(len(p.buckets))
	thinning := all / samples * math.Sqrt(within.variance()*(1/within.n-1/all))
	// The surprise of a pattern varies more than that of its bucket, and the
	// followed patterns may lack the frequent ones: take the larger.
	sampling := max(coarse.stdErr(), followed.stdErr())
	return entropyEstimate{
		bits:   coarse.bits() + within.mean*all/samples,
		stdErr: math.Hypot(sampling, thinning),
		missed: followed.missed() * all / within.n,
	}
}

// entropyOfHashes returns the entropy of a few codes from their hashes, which it sorts.
func entropyOfHashes(hashes []uint64, channels int) entropyEstimate {
	h := entropy{samples: float64(len(hashes)), largestEntropy: float64(channels)}
	slices.Sort(hashes)
	start := 0
	for i := range hashes {
		if i+1 == len(hashes) || hashes[i+1] != hashes[i] {
			h.add(uint64(i+1-start), 0, 0)
			start = i + 1
		}
	}
	return h.measured()
}
