// Package shard splits one simulation by samples across processes. Each draws a
// part and saves its tally, and one merges the tallies into the bits that a
// whole run gives. The context carries the request, so that it stays out of the
// estimators' public signatures.
package shard

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
)

// ErrPartial is what an estimator returns once it has saved the tally of a part.
var ErrPartial = errors.New("only a part of the samples was drawn")

// Plan says which samples an estimator draws. The zero Plan draws all of them.
type Plan struct {
	Training bool // draw odors that no other plan draws

	part, parts int
	save        func(tally []byte) error
	tallies     [][]byte
	merging     bool
}

type key struct{}

// From returns the plan that ctx carries.
func From(ctx context.Context) Plan {
	plan, _ := ctx.Value(key{}).(Plan)
	return plan
}

// WithPart makes an estimator draw only one part of its samples, counted from
// 0. It then hands its tally to save and returns [ErrPartial].
func WithPart(ctx context.Context, part, parts int, save func(tally []byte) error) context.Context {
	return context.WithValue(ctx, key{}, Plan{part: part, parts: parts, save: save})
}

// WithTallies makes an estimator draw nothing, and merge the tallies of all its
// parts, given in any order.
func WithTallies(ctx context.Context, tallies [][]byte) context.Context {
	return context.WithValue(ctx, key{}, Plan{tallies: tallies, merging: true})
}

// Whole makes an estimator draw all its samples, whatever part ctx asked for.
// Training odors stay training odors.
func Whole(ctx context.Context) context.Context {
	return context.WithValue(ctx, key{}, Plan{Training: From(ctx).Training})
}

// Training is like [Whole], but the odors are unrelated to those that the same
// seed gives otherwise. A fixed matrix stays the same.
func Training(ctx context.Context) context.Context {
	return context.WithValue(ctx, key{}, Plan{Training: true})
}

// Partial reports whether the plan ends in [Plan.Save].
func (p Plan) Partial() bool { return p.save != nil }

// Merging reports whether [Plan.Merge] takes the place of drawing.
func (p Plan) Merging() bool { return p.merging }

// Blocks returns the blocks from ≤ b < to, out of total, that the plan draws.
func (p Plan) Blocks(total int64) (from, to int64, err error) {
	if !p.Partial() {
		return 0, total, nil
	}
	if p.part < 0 || p.part >= p.parts {
		return 0, 0, fmt.Errorf("there is no part %d among %d, counted from 0", p.part, p.parts)
	}
	start := func(part int) int64 {
		high, low := bits.Mul64(uint64(total), uint64(part))
		block, _ := bits.Div64(high, low, uint64(p.parts))
		return int64(block)
	}
	return start(p.part), start(p.part + 1), nil
}
