package engine

import (
	"context"
	"errors"
	"slices"
	"testing"

	"odorcode/internal/simd"
)

func TestTilesKeepTheBits(t *testing.T) {
	const ligands, first, span = 2000, 10, 2
	for _, c := range []struct {
		receptors int
		p         float64
	}{{33, 1e-4}, {64, 0.002}, {130, 0.01}, {65, 0.07}, {33, 0.4}} {
		worker := func(tiled bool) *Worker {
			m := loaded(t, must(DrawMatrix(ligands, c.receptors, 1, 1)), 3, tiled)
			return must(New(Config{Odors: Uniform{ligands, c.p, 1, 1}, Matrix: m})).NewWorker()
		}
		plain, tiled := worker(false), worker(true)
		if err := tiled.Prepare(&impatient{t.Context(), 3}, first, span); !errors.Is(err, context.Canceled) {
			t.Errorf("%v: an interrupted Prepare gave %v", c, err)
		}
		for _, prepare := range []bool{false, true} {
			if prepare {
				if n := testing.AllocsPerRun(1, func() { _ = tiled.Prepare(t.Context(), first, span) }); n > 0 {
					t.Errorf("%v: a second Prepare made %g allocations", c, n)
				}
			}
			for _, block := range []uint64{first + 1, first, first + span, first - 1} {
				samples := plain.engine.BlockSize() - int(block%2)*3
				if !slices.Equal(fingerprints(t, tiled, block, samples), fingerprints(t, plain, block, samples)) {
					t.Errorf("%v: block %d differs", c, block)
				}
			}
		}
		if tiled.tiles.count == 0 {
			t.Errorf("%v: the tiles were not used", c)
		}
	}
}

func TestSpansShareTheWorkAndBoundTheMemory(t *testing.T) {
	mouse := &Matrix{ligands: 1e5, receptors: 1000, pitch: 1008}
	e := must(New(Config{Odors: Uniform{1e5, 1e-3, 1, 1}, Matrix: mouse}))
	terms, sums := e.blockLoad()
	blocks := ceilDivide(1e5, int64(e.BlockSize()))
	if span := e.Span(blocks, 2); simd.Vectorized() && float64(span)*terms < 3e5 {
		t.Errorf("two threads take spans of only %d blocks", span)
	}
	for threads := 1; threads <= 256; threads++ {
		span := e.Span(blocks, threads)
		if (span-1)*int64(threads) >= blocks {
			t.Errorf("spans of %d blocks leave some of %d threads idle", span, threads)
		}
		if bytes := float64(span) * float64(threads) * (12*terms + 4096*sums); span > 1 && bytes > 105e6 {
			t.Errorf("%d threads need %s", threads, formatBytes(bytes))
		}
	}
}
