package exact

import "math"

// logNegligible is the logarithm of a number that vanishes beside 1.
const logNegligible = -40

// negligibleScore is the normal score whose density is negligible.
const negligibleScore = 8.8

func scale(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// norm is within √2 of |z|, and much cheaper.
func norm(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// expm1 returns exp(z) − 1 to full precision near 0.
func expm1(z complex128) complex128 {
	if real(z) < logNegligible {
		return -1
	}
	grow := math.Expm1(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	return complex(grow-2*(1+grow)*sin*sin, 2*(1+grow)*sin*cos)
}

// log1p returns ln(1 + z) to full precision near 0. It stays finite at −1.
func log1p(z complex128) complex128 {
	x, y := real(z), imag(z)
	if norm(z) < 0.5 {
		return complex(math.Log1p(x*(2+x)+y*y)/2, math.Atan2(y, 1+x))
	}
	return complex(math.Log((1+x)*(1+x)+y*y+1e-300)/2, math.Atan2(y, 1+x))
}
