package engine

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"odorcode/internal/check"
	"odorcode/internal/simd"
)

// maxRowSpan is the largest ratio of rows' scales that float32 sums can carry.
const maxRowSpan = 0x1p40

// A Matrix is a fixed matrix of sensitivities, laid out for the kernels. Any
// number of engines may share it. It must be closed, after its last use.
type Matrix struct {
	ligands, receptors int
	pitch              int       // from one row to the next
	values             []float32 // a row for each ligand
	scale              float64   // turns values into sensitivities
	rowScales          []float64 // further scales, if the rows span more than maxRowSpan
	release            func()
}

// DrawMatrix returns the seed's matrix: log-normal, with mean 1 and width λ.
// It works on the given number of threads, or on all if that is 0.
func DrawMatrix(ctx context.Context, ligands, receptors int, lambda float64, seed uint64, threads int) (*Matrix, error) {
	if err := checkEnsemble(receptors, lambda); err != nil {
		return nil, err
	}
	m, err := allocateMatrix(ligands, receptors)
	if err != nil {
		return nil, err
	}
	m.scale = median(lambda)
	return m.fill(ctx, threads, func(from, to int) {
		r := NewRandom()
		for i := from; i < to; i++ {
			drawRow(m.row(i), r, i, lambda, seed)
		}
	})
}

func drawRow(dst []float32, r *Random, ligand int, lambda float64, seed uint64) {
	r.Seed(seed, forMatrix, uint64(ligand))
	r.LogNormals(dst, lambda)
}

// Sensitivities writes rows of the matrix of [DrawMatrix] to dst, starting with
// that of the given ligand, for as many ligands as dst holds. A sensitivity
// does not depend on the size of the matrix.
func Sensitivities(dst []float64, ligand, receptors int, lambda float64, seed uint64) error {
	if err := check.First(CheckCPU(), checkEnsemble(receptors, lambda)); err != nil {
		return err
	}
	r, row, scale := NewRandom(), make([]float32, receptors), median(lambda)
	for ; len(dst) >= receptors; dst, ligand = dst[receptors:], ligand+1 {
		drawRow(row, r, ligand, lambda, seed)
		for n, s := range row {
			dst[n] = scale * float64(s)
		}
	}
	return nil
}

// NewMatrix copies a matrix of any scale. The function row, which is called
// concurrently, gives a ligand's sensitivities: finite, and at least 0.
func NewMatrix(ctx context.Context, ligands, receptors int, row func(ligand int) []float64, threads int) (*Matrix, error) {
	m, err := allocateMatrix(ligands, receptors)
	if err != nil {
		return nil, err
	}
	largest, smallest := 0.0, math.Inf(1) // of the rows' maxima above 0
	for i := 0; i < ligands && ctx.Err() == nil; i++ {
		if s := slices.Max(row(i)); s > 0 {
			largest, smallest = max(largest, s), min(smallest, s)
		}
	}
	if m.scale = largest; largest == 0 {
		m.scale = 1
	}
	if largest/smallest > maxRowSpan {
		m.rowScales = make([]float64, ligands)
	}
	return m.fill(ctx, threads, func(from, to int) {
		for i := from; i < to; i++ {
			dst := m.row(i)
			if m.rowScales != nil {
				m.rowScales[i] = normalize(dst, row(i)) / m.scale
				continue
			}
			for n, s := range row(i) {
				dst[n] = float32(s / m.scale)
			}
		}
	})
}

// Close gives the matrix's memory back to the system.
func (m *Matrix) Close() {
	m.release()
	m.values, m.release = nil, func() {}
}

func (m *Matrix) row(ligand int) []float32 { return m.values[ligand*m.pitch:][:m.receptors] }

func (m *Matrix) bytes() float64 { return 4 * float64(m.ligands) * float64(m.pitch) }

func allocateMatrix(ligands, receptors int) (*Matrix, error) {
	if err := check.First(CheckCPU(), checkEnsemble(receptors, 0), check.Between("ligands", ligands, 1, math.MaxInt)); err != nil {
		return nil, err
	}
	m := &Matrix{ligands: ligands, receptors: receptors, pitch: receptors}
	if lines := (receptors + 15) &^ 15; lines-receptors <= receptors/8 {
		m.pitch = lines // each row starts on a cache line, where that costs little
	}
	what := fmt.Sprintf("a fixed matrix of %d ligands and %d receptors", ligands, receptors)
	err := check.First(
		CheckMemory(what, m.bytes()),
		check.That(ligands <= math.MaxInt32, "ligands", float64(ligands), "below 2^31 for a fixed matrix"),
	)
	if err != nil {
		return nil, err
	}
	if m.values, m.release, err = allocate(ligands*m.pitch + simd.Step); err != nil {
		return nil, fmt.Errorf("%s needs %s of memory: %w", what, formatBytes(m.bytes()), err)
	}
	return m, nil
}

// fill calls rows for ranges of ligands, in parallel. It closes m if ctx ends first.
func (m *Matrix) fill(ctx context.Context, threads int, rows func(from, to int)) (*Matrix, error) {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	chunk := max(1, 1<<20/simd.Padded(m.receptors))
	var claimed atomic.Int64
	var group sync.WaitGroup
	for range min(threads, m.ligands/chunk+1) {
		group.Go(func() {
			for ctx.Err() == nil {
				from := int(claimed.Add(1)-1) * chunk
				if from >= m.ligands {
					return
				}
				rows(from, min(from+chunk, m.ligands))
			}
		})
	}
	group.Wait()
	if err := ctx.Err(); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}
