package engine

import "math/bits"

// pcg gives the numbers of the PCG in math/rand/v2: O'Neill's 128-bit generator with
// the output function DXSM. That one hides its state, which costs a call and a trip
// through memory for each number.
type pcg struct{ high, low uint64 }

func (p pcg) next() pcg {
	high, low := bits.Mul64(p.low, 0x4385df649fccf645)
	high += p.high*0x4385df649fccf645 + p.low*0x2360ed051fc65da4
	low, carry := bits.Add64(low, 0x14057b7ef767814f, 0)
	high, _ = bits.Add64(high, 0x5851f42d4c957f2d, carry)
	return pcg{high, low}
}

func (p pcg) output() uint64 {
	x := (p.high ^ p.high>>32) * 0xda942042e4dd58b5
	return (x ^ x>>48) * (p.low | 1)
}

func (p *pcg) Uint64() uint64 {
	*p = p.next()
	return p.output()
}
