package engine

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"odorcode/internal/simd"
)

// bothWays returns workers of the same odors on a matrix in rows, and on one in tiles.
func bothWays(t *testing.T, odors Odors, ligands, receptors int) (plain, tiled *Worker) {
	worker := func(tiled bool) *Worker {
		m := loaded(t, must(DrawMatrix(ligands, receptors, 1, Binding{}, 1)), 3, tiled)
		return must(New(Config{Odors: odors, Matrix: m})).NewWorker()
	}
	return worker(false), worker(true)
}

// wandering draws two parts of up to so many ligands. In half the samples they ascend.
func wandering(ligands, most int, size float64) Custom {
	return Custom{Ligands: ligands, Parts: 2, Size: size, NewDraw: func() func(*Sample, *rand.Rand) error {
		return func(s *Sample, r *rand.Rand) error {
			n, ascending := r.IntN(most), r.IntN(2) == 0
			for k := range n {
				ligand := r.IntN(ligands)
				if ascending {
					ligand = k * ligands / n
				}
				s.Add(r.IntN(2), ligand, r.Float64())
			}
			return nil
		}
	}}
}

func TestTilesKeepTheBits(t *testing.T) {
	const ligands, first, span = 2*bandRows + 100, 10, 2
	for name, c := range map[string]struct {
		receptors int
		odors     Odors
	}{
		"mostly empty":     {33, Uniform{ligands, 1e-5, 1, 1}},
		"short":            {130, Uniform{ligands, 1e-3, 1, 1}},
		"long":             {64, Uniform{ligands, 0.04, 1, 1}},
		"pairs":            {65, Distinct{[]int{20, 0, 300}}},
		"classes":          {33, NewClasses(falling(ligands, 8))},
		"blends":           {33, Exponential{Blends{Uniform{100, 0.02, 1, 1}, ligands}}},
		"fixed size":       {48, fixedSize(40, 1, 1)},
		"custom":           {33, wandering(ligands, 700, 350)},
		"larger than said": {33, wandering(ligands, 200, 1)},
	} {
		plain, tiled := bothWays(t, c.odors, ligands, c.receptors)
		if err := tiled.Prepare(&impatient{t.Context(), 3}, first, span); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: an interrupted Prepare gave %v", name, err)
		}
		for _, prepare := range []bool{false, true} {
			if prepare {
				if n := testing.AllocsPerRun(1, func() { _ = tiled.Prepare(t.Context(), first, span) }); n > 0 {
					t.Errorf("%s: a second Prepare made %g allocations", name, n)
				}
			}
			for _, block := range []uint64{first + 1, first, first + span, first - 1} {
				samples := min(plain.engine.BlockSize(), 200) - int(block%2)*3
				if !slices.Equal(fingerprints(t, tiled, block, samples), fingerprints(t, plain, block, samples)) {
					t.Errorf("%s: block %d differs", name, block)
				}
			}
		}
		if tiled.tiles.agenda.sums == 0 {
			t.Errorf("%s: the tiles were not used", name)
		}
	}
}

func TestPreparedBatchesTakeOnePass(t *testing.T) {
	const first, batches = 1 << 61, 5
	plain, tiled := bothWays(t, Uniform{2000, 0.01, 1, 1}, 2000, 40)
	size := plain.engine.BatchSize()
	if err := tiled.PrepareBatches(t.Context(), first, int64(batches*size-1)); err != nil {
		t.Fatal(err)
	}
	for i := range batches {
		block := first + uint64(i*size)
		if !slices.Equal(fingerprints(t, tiled, block, size-i), fingerprints(t, plain, block, size-i)) {
			t.Errorf("batch %d differs", i)
		}
		if sums := tiled.tiles.agenda.sums; sums != batches*size {
			t.Errorf("batch %d came from a pass of %d sums", i, sums)
		}
	}
}

func TestSpansShareTheWorkAndBoundTheMemory(t *testing.T) {
	mouse := &Matrix{ligands: 1e5, receptors: 1000, pitch: 1008}
	e := must(New(Config{Odors: Uniform{1e5, 1e-3, 1, 1}, Matrix: mouse}))
	terms, sums := e.load(e.blockSize)
	blocks := ceilDivide(1e5, int64(e.BlockSize()))
	if span := e.Span(blocks, 2); simd.Vectorized() && float64(span)*terms < 3e5 {
		t.Errorf("two threads take spans of only %d blocks", span)
	}
	for threads := 1; threads <= 256; threads++ {
		span := e.Span(blocks, threads)
		if (span-1)*int64(threads) >= blocks {
			t.Errorf("spans of %d blocks leave some of %d threads idle", span, threads)
		}
		if bytes := float64(span) * float64(threads) * (10*terms + 4096*sums); span > 1 && bytes > 165e6 {
			t.Errorf("%d threads need %s", threads, formatBytes(bytes))
		}
	}
}
