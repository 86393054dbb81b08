package engine

import (
	"math/bits"

	"odorcode/internal/simd"
)

const buckets = 32

// A sorter orders terms by ligand, and keeps the order of those of one ligand.
// It deals them into buckets as they come, and then sorts each bucket by
// counting. Both steps write to few enough places to stay in the cache.
type sorter struct {
	buckets [buckets][]simd.Term
	room    int      // for terms, in all buckets
	shift   uint     // from a ligand to its bucket
	places  []uint32 // for each ligand of a bucket, where its next term goes
	scratch []simd.Term
}

// reset empties s, and makes room for so many terms that spread evenly over the ligands.
func (s *sorter) reset(ligands, terms int) {
	if s.places == nil {
		s.shift = uint(bits.Len(uint(ligands-1) / buckets))
		s.places = make([]uint32, 1<<s.shift)
	}
	if s.room < terms {
		memory := onHugePages[simd.Term](terms)
		start := func(bucket int) int { return min(bucket<<s.shift, ligands) * terms / ligands }
		for i := range s.buckets {
			s.buckets[i] = memory[start(i):start(i):start(i+1)]
		}
		s.room, s.scratch = terms, make([]simd.Term, start(1))
	}
	for i := range s.buckets {
		s.buckets[i] = s.buckets[i][:0]
	}
}

// add takes the terms of the sum that starts at an index.
func (s *sorter) add(ligands []uint32, weights []float32, at int) {
	shift := s.shift % 32
	for k, ligand := range ligands {
		bucket := &s.buckets[ligand>>shift%buckets]
		*bucket = append(*bucket, simd.Term{Row: ligand, At: uint32(at), Weight: weights[k]})
	}
}

// sort orders the terms within each bucket.
func (s *sorter) sort() {
	places, mask := s.places, uint32(len(s.places)-1)
	for _, bucket := range s.buckets {
		s.scratch = append(s.scratch[:0], bucket...)
		clear(places)
		for _, term := range s.scratch {
			places[term.Row&mask]++
		}
		before := uint32(0)
		for i, n := range places {
			places[i], before = before, before+n
		}
		for _, term := range s.scratch {
			place := &places[term.Row&mask]
			bucket[*place] = term
			*place++
		}
	}
}
