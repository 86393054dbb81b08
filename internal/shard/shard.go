// Package shard splits one simulation by samples across processes. Each draws a
// part and saves its tally, and one merges the tallies into the bits that a
// whole run gives.
package shard

import (
	"fmt"
	"math/bits"
)

// A Share says which samples an estimator draws. A nil Share draws all of them.
type Share struct {
	// With Parts above 0, the estimator draws only that Part of them, counted from
	// 0. It sets Tally, and returns no results.
	Part, Parts int
	Tally       []byte

	// Otherwise it draws nothing, and merges the Tallies of all parts, in any order.
	Tallies [][]byte
}

// Partial reports whether the estimator ends in [Share.Save].
func (s *Share) Partial() bool { return s != nil && s.Parts > 0 }

// Merging reports whether [Share.Merge] takes the place of drawing.
func (s *Share) Merging() bool { return s != nil && s.Parts == 0 }

// Blocks returns the blocks from ≤ b < to, out of total, that are to be drawn.
func (s *Share) Blocks(total int64) (from, to int64, err error) {
	if !s.Partial() {
		return 0, total, nil
	}
	if s.Part < 0 || s.Part >= s.Parts {
		return 0, 0, fmt.Errorf("there is no part %d among %d, counted from 0", s.Part, s.Parts)
	}
	start := func(part int) int64 {
		high, low := bits.Mul64(uint64(total), uint64(part))
		block, _ := bits.Div64(high, low, uint64(s.Parts))
		return int64(block)
	}
	return start(s.Part), start(s.Part + 1), nil
}
