package engine

import (
	"context"

	"odorcode/internal/simd"
)

// A large matrix is slow to read odor by odor, as every row comes from memory.
// But thousands of odors between them use each row several times. So a worker
// can list the terms of several blocks, sort them by ligand, and pass over the
// matrix once, in tiles of simd.Step columns whose sums stay in the cache. The
// matrix is then stored tile by tile, so that the pass reads memory in order.
//
// The ligands of a Uniform odor ascend, so each sum gets its terms in the same
// order either way, and has the same bits.
const (
	cachedMatrix = 16e6    // bytes below which a matrix stays in the cache anyway
	tileSums     = 8192    // sums in a tile: one megabyte
	tileTerms    = 1 << 20 // terms in a pass
	leastReuse   = 1.5     // terms for each row of the matrix, below which tiles do not pay
	mostReuse    = 8       // and above which they gain no more
)

// Span is how many consecutive blocks a worker should take at a time, and pass
// to [Worker.Prepare], when so many threads share so many blocks. If it is
// above 1, the matrix should be loaded in tiles.
func (e *Engine) Span(blocks int64, threads int) int64 {
	m := e.config.Matrix
	if !e.canTile() || m.receptors <= simd.Step || m.bytes() < cachedMatrix || !simd.Vectorized() {
		return 1 // memory is not what limits the speed
	}
	terms, sums := e.blockLoad()
	memory := (m.bytes()/10+64e6)/float64(threads) - 8*float64(m.ligands)/buckets
	most := int64(min(
		tileSums/sums,
		min(tileTerms, mostReuse*float64(m.ligands))/terms,
		memory/(spare*(13*terms+4*sums*float64(len(e.factors)))),
	))
	if most < 1 || blocks < 1 {
		return 1
	}
	spans := ceilDivide(blocks, most*int64(threads)) * int64(threads) // as many for each thread
	if span := ceilDivide(blocks, spans); float64(span)*terms >= leastReuse*float64(m.ligands) {
		return span
	}
	return 1
}

func (e *Engine) canTile() bool {
	_, ascending := e.config.Odors.(Uniform)
	return ascending && e.config.Matrix != nil && e.config.Matrix.rowScales == nil
}

func (e *Engine) tiled() bool { return e.config.Matrix != nil && e.config.Matrix.tiled }

func ceilDivide(a, b int64) int64 { return (a + b - 1) / b }

// spare is the room left for blocks that have more terms or sums than the mean.
const spare = 1.05

// blockLoad is about the number of terms in a block, and of float32 sums.
func (e *Engine) blockLoad() (terms, sums float64) {
	terms, sums = e.shape.size*float64(e.blockSize), float64(e.blockSize)
	if !e.shape.short {
		sums += terms / pieceSize
	}
	return terms, sums
}

// tiles holds the sums of prepared blocks. A sum is that of an odor, or of the
// stretch of a long odor between two moves to the carry.
type tiles struct {
	block   uint64 // the first
	starts  []int  // for each block, its first sum
	next    int    // the sum in progress
	listing bool   // terms are being noted, not sums fetched

	terms sorter
	count int       // of the sums
	sums  []float32 // tile by tile
}

// Prepare makes [Worker.Block] faster on a tiled matrix, for so many blocks from
// first on, at most a [Engine.Span] of them. It never changes what they hold.
func (w *Worker) Prepare(ctx context.Context, first uint64, blocks int64) error {
	e, t := w.engine, &w.tiles
	if !e.tiled() {
		return nil
	}
	terms, _ := e.blockLoad()
	t.terms.reset(e.config.Matrix.ligands, int(spare*terms*float64(blocks)))
	t.block, t.starts, t.next, t.listing = first, t.starts[:0], 0, true
	err := w.list(ctx, blocks)
	if err == nil {
		err = t.add(ctx, e.config.Matrix)
	}
	if err != nil {
		t.starts = t.starts[:0]
	}
	return err
}

// list goes through the blocks as Block does, but only notes the terms.
func (w *Worker) list(ctx context.Context, blocks int64) error {
	e, t := w.engine, &w.tiles
	for i := range uint64(blocks) {
		t.starts = append(t.starts, t.next)
		w.start(t.block + i)
		for range e.blockSize / e.batchSize {
			if err := w.excite(ctx, e.batchSize); err != nil {
				return err
			}
		}
	}
	t.count = t.next
	return nil
}

// note lists the terms of a piece, which closes so many sums.
func (t *tiles) note(p *piece, ends []int32, closed int) {
	from := 0
	for i, end := range ends {
		t.terms.add(p.ligands[from:end], p.concentrations[from:end], (t.next+i)*simd.Step)
		from = int(end)
	}
	t.next += closed
}

func (t *tiles) add(ctx context.Context, m *Matrix) error {
	if n := t.count * simd.Padded(m.receptors); len(t.sums) < n {
		t.sums = onHugePages[float32](int(spare * float64(n)))
	}
	t.terms.sort()
	for column := 0; column < m.receptors && ctx.Err() == nil; column += simd.Step {
		sums := t.sums[column*t.count:][:t.count*simd.Step]
		clear(sums)
		tile, width := m.tile(column)
		for _, terms := range t.terms.buckets {
			simd.Scatter(sums, tile, width, terms)
		}
	}
	return ctx.Err()
}

// seek goes to the start of a block of a tiled matrix, which it prepares if need be.
func (w *Worker) seek(ctx context.Context, block uint64) error {
	t := &w.tiles
	if block-t.block >= uint64(len(t.starts)) {
		if err := w.Prepare(ctx, block, 1); err != nil {
			return err
		}
	}
	t.listing, t.next = false, t.starts[block-t.block]
	return nil
}

// fetch copies the next sums to the rows of dst.
func (t *tiles) fetch(dst []float32, stride, sums int) {
	for column := 0; column < stride; column += simd.Step {
		tile := t.sums[column*t.count+t.next*simd.Step:]
		for i := range sums {
			copy(dst[i*stride+column:][:simd.Step], tile[i*simd.Step:])
		}
	}
	t.next += sums
}
