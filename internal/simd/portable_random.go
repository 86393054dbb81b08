package simd

import (
	"math"
	"math/bits"
)

// The polynomials below are minimax fits, good to a few units in the last place.

// bitsGo writes the lanes' outputs side by side, as raw bits.
func bitsGo(s *[4][Step]uint32, dst []float32) {
	out := view[uint32](dst)
	for l := range Step {
		a, b, c, d := s[0][l], s[1][l], s[2][l], s[3][l]
		for i := l; i < len(out); i += Step {
			out[i] = bits.RotateLeft32(a+d, 7) + a
			c ^= a
			d ^= b
			a, b, c, d = a^d, b^c, c^b<<9, bits.RotateLeft32(d, 11)
		}
		s[0][l], s[1][l], s[2][l], s[3][l] = a, b, c, d
	}
}

// logUniforms turns random bits into log₂ u, for u uniform in [2⁻³², 1].
func logUniforms(x []float32) {
	const sqrtHalf = 0x3f3504f3
	for n, b := range view[uint32](x) {
		// Split 2³¹·u so that u = 2^exponent·(1 + f), with 1 + f in [√½, √2).
		i := int32(math.Float32bits(float32(int32(b>>1))+0.5)) - (sqrtHalf + 31<<23)
		exponent, f := float32(i>>23), math.Float32frombits(uint32(i&(1<<23-1)+sqrtHalf))-1
		p := float32(f*-0.14973319) + 0.23570961
		p = float32(p*f) - 0.24832283
		p = float32(p*f) + 0.28686887
		p = float32(p*f) - 0.36026347
		p = float32(p*f) + 0.48093116
		p = float32(p*f) - 0.72135246
		p = float32(p*f) + 1.4426949
		x[n] = float32(p*f) + exponent
	}
}

// normalsGo is the Box–Muller transform of random bits. In each Step the first
// half gives radii, √(scale·log₂ u), and the second half gives angles: 31 bits
// for an angle within ±π/2, and one for a half turn.
func normalsGo(x []float32, scale float32) {
	for ; len(x) >= Step; x = x[Step:] {
		logUniforms(x[:lanes])
		for l, b := range view[uint32](x[lanes:Step]) {
			radius := float32(math.Sqrt(float64(x[l] * scale)))
			radius = math.Float32frombits(math.Float32bits(radius) ^ b&(1<<31))
			t := float32(int32(b<<1)) * 0x1p-31
			s := t * t
			sin, cos := float32(s*0.00015167853)-0.0046741576, float32(s*0.00085819064)-0.020810628
			sin, cos = float32(sin*s)+0.07968993, float32(cos*s)+0.25365075
			sin, cos = float32(sin*s)-0.6459638, float32(cos*s)-1.2336982
			sin, cos = float32(sin*s)+1.5707964, float32(cos*s)+0.99999994
			x[l], x[l+lanes] = cos*radius, sin*t*radius
		}
	}
}

// exp2Go replaces x by 2^x, for |x| ≤ 125.
func exp2Go(x []float32) {
	const rounder = 3 << 22 // adding it leaves the nearest integer in the low bits
	for n, v := range x {
		rounded := v + rounder
		f := v - (rounded - rounder)
		p := float32(f*0.0013264727) + 0.009671513
		p = float32(p*f) + 0.055507336
		p = float32(p*f) + 0.24022242
		p = float32(p*f) + 0.693147
		p = float32(p*f) + 1
		x[n] = math.Float32frombits(math.Float32bits(p) + math.Float32bits(rounded)<<23)
	}
}

// exponentialsGo turns random bits into −ln u. The few values of u that round to 1
// give about their mean, and not 0.
func exponentialsGo(x []float32) {
	logUniforms(x)
	for n, v := range x {
		x[n] = float32(v*-0.6931472) + 0x1p-26
	}
}

// gapsGo turns random bits into the integer ⌊scale·log₂ u⌋·unit + least.
func gapsGo(x []float32, scale float32, unit, least uint32) {
	logUniforms(x)
	out := view[uint32](x)
	for n, v := range x {
		out[n] = uint32(int32(v*scale))*unit + least
	}
}
