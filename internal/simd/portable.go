package simd

import "math"

// Here and in portable_random.go, a conversion to float32 around a product
// keeps the compiler from fusing it with the addition that follows.

var portable = path{
	name: "portable", bits: bitsGo, normals: normalsGo, exp2: exp2Go, gaps: gapsGo, positions: positionsGo, split: splitGo,
	combineNarrow: combineNarrowGo, combineWide: combineWideGo, scatter: scatterGo, totals: totalsGo, above: aboveGo, mix: mixGo,
}

func positionsGo(x, fine []uint32, cell, from uint32) {
	for k, gap := range x {
		if k < len(fine) {
			gap = gap*cell + fine[k]&(cell-1)
		}
		from += gap + 1
		x[k] = from
	}
}

func splitGo(ends []int32, offsets, positions []uint32, start, count uint32) {
	k := 0
	for i := range ends {
		for ; k < len(positions) && positions[k]-start < count; k++ {
			offsets[k] = positions[k] - start
		}
		if ends[i] = int32(k); k == len(positions) {
			return
		}
		start += count
	}
}

func combineNarrowGo(dst, matrix []float32, columns int, rows []uint32, weights []float32, ends []int32) {
	combineWideGo(dst, matrix, columns, rows, weights, ends, Step, 0)
}

func combineWideGo(dst, matrix []float32, columns int, rows []uint32, weights []float32, ends []int32, stride, _ int) {
	k := 0
	for i, end := range ends {
		sum := dst[i*stride:][:stride]
		row := func(k int) []float32 { return matrix[int(rows[k])*columns:][:len(sum)] }
		for ; k+4 <= int(end); k += 4 { // four rows at a time save loads and stores
			a, b, c, d, w := row(k), row(k+1), row(k+2), row(k+3), weights[k:k+4]
			if stride > Step {
				touch(a, b, c, d)
			}
			wa, wb, wc, wd := w[0], w[1], w[2], w[3]
			for n, s := range sum {
				sum[n] = s + float32(wa*a[n]) + float32(wb*b[n]) + float32(wc*c[n]) + float32(wd*d[n])
			}
		}
		for ; k < int(end); k++ {
			w := weights[k]
			for n, x := range row(k) {
				sum[n] += float32(w * x)
			}
		}
	}
}

// touch reads each cache line of four rows. Go has no prefetch, but loads that
// follow one another closely wait for memory together.
//
//go:noinline
func touch(a, b, c, d []float32) (junk uint32) {
	for n := 0; n < len(a); n += lanes {
		junk |= math.Float32bits(a[n]) | math.Float32bits(b[n]) | math.Float32bits(c[n]) | math.Float32bits(d[n])
	}
	return junk
}

func scatterGo(dst, matrix []float32, columns int, terms [][3]uint32) {
	for _, term := range terms {
		sum, w := dst[int(term[1])*Step:][:Step], math.Float32frombits(term[2])
		for n, x := range matrix[int(term[0])*columns:][:Step] {
			sum[n] += float32(w * x)
		}
	}
}

// totalsGo keeps a compensated (Kahan) sum in each lane, and then folds the
// lanes in halves.
func totalsGo(dst, x, factors []float32) {
	for i := range dst {
		row := x[i*len(factors):][:len(factors)]
		var sum, excess [lanes]float32
		for n := 0; n < len(row); n += Step {
			v, f := (*[Step]float32)(row[n:]), (*[Step]float32)(factors[n:])
			for l := range lanes {
				a, b := float32(v[l]*f[l]), float32(v[l+lanes]*f[l+lanes])
				v[l], v[l+lanes] = a, b
				term := a + b - excess[l]
				next := sum[l] + term
				sum[l], excess[l] = next, next-sum[l]-term
			}
		}
		for half := lanes / 2; half > 0; half /= 2 {
			for l := range half {
				sum[l] += sum[l+half]
			}
		}
		dst[i] = sum[0]
	}
}

func aboveGo(dst []uint64, x, totals []float32, stride int, share float32) {
	words := Words(stride)
	for i, total := range totals {
		row, threshold := x[i*stride:][:stride], share*total
		for w := range words {
			var word uint64
			for n, v := range row[64*w : min(64*w+64, stride)] {
				var bit uint64
				if v > threshold {
					bit = 1
				}
				word |= bit << (n % 64)
			}
			dst[i*words+w] = word
		}
	}
}

func mixGo(dst, a, b []float32, wa, wb float32) {
	for n := range dst {
		dst[n] = float32(wa*a[n]) + float32(wb*b[n])
	}
}
