package main

import (
	"fmt"
	"math"
)

const (
	lanes = 16
	step  = 2 * lanes
)

// A builder adds loops, and vectors of any length, to a machine.
type builder struct {
	machine
	loops int
}

// while repeats body as long as i < limit, adding stride to i each time.
func (b *builder) while(i, limit register, stride int, body func()) {
	b.loops++
	top, done := fmt.Sprint("loop", b.loops), fmt.Sprint("done", b.loops)
	b.jumpUnlessLess(i, limit, done)
	b.label(top)
	body()
	b.increase(i, stride)
	b.jumpIfLess(i, limit, top)
	b.label(done)
}

// each repeats body for i = 0, stride, 2·stride, ... below limit.
func (b *builder) each(limit register, stride int, body func(i register)) {
	i := b.number(0)
	b.while(i, limit, stride, func() { body(i) })
}

// sweep passes over a slice, several Steps at a time while it can, so that their
// long chains of arithmetic overlap.
func (b *builder) sweep(slice string, body func(a address, steps int)) {
	x, n, i := b.pointer(slice), b.length(slice), b.number(0)
	if steps := b.unroll(); steps > 1 {
		b.while(i, b.sum(n, step-steps*step), steps*step, func() { body(at(x, i), steps) })
	}
	b.while(i, n, step, func() { body(at(x, i), 1) })
}

// A vector is a run of lanes, in as many registers as it takes. As the second
// operand, a vector of one register stands for that register repeated.
type vector struct {
	b         *builder
	registers []register
}

func (b *builder) splat(r register) vector      { return vector{b, []register{r}} }
func (b *builder) bits(x uint32) vector         { return b.splat(b.constant(x)) }
func (b *builder) real(x float32) vector        { return b.bits(math.Float32bits(x)) }
func (b *builder) read(a address, n int) vector { return b.readRuns(a, n, 1) }

// readRuns loads n lanes from the start of each of several Steps.
func (b *builder) readRuns(a address, n, steps int) vector {
	v := vector{b: b}
	for s := range steps {
		for i := 0; i < n; i += b.width() {
			v.registers = append(v.registers, b.load(a.plus(s*step+i)))
		}
	}
	return v
}

// readTimes loads a Step and multiplies it, in one instruction where there is one.
func (b *builder) readTimes(a address, factor register) vector {
	return b.operands(a, step).after(multiply, b.splat(factor))
}

// operands is read for lanes that serve once, as the second operand.
func (b *builder) operands(a address, n int) vector {
	v := vector{b: b}
	for i := 0; i < n; i += b.width() {
		v.registers = append(v.registers, b.operand(a.plus(i)))
	}
	return v
}

func (b *builder) zeros(n int) vector {
	v := vector{b: b}
	for range n / b.width() {
		v.registers = append(v.registers, b.constant(0))
	}
	return v
}

func (v vector) write(a address) { v.writeRuns(a, 1) }

// writeRuns is the reverse of readRuns.
func (v vector) writeRuns(a address, steps int) {
	run := len(v.registers) / steps
	for i, r := range v.registers {
		v.b.store(a.plus(i/run*step+i%run*v.b.width()), r)
	}
}

func (v vector) halves() (low, high vector) {
	n := len(v.registers) / 2
	return vector{v.b, v.registers[:n]}, vector{v.b, v.registers[n:]}
}

// derive returns a new vector, whose register i is set by emit.
func (v vector) derive(emit func(dst register, i int)) vector {
	result := vector{v.b, make([]register, len(v.registers))}
	for i := range result.registers {
		result.registers[i] = v.b.newVector()
		emit(result.registers[i], i)
	}
	return result
}

func (v vector) with(op operation, w vector) vector {
	return v.derive(func(dst register, i int) { v.b.binary(op, dst, v.registers[i], w.registers[i%len(w.registers)]) })
}

// after is w.with(op, v), for a w of one register.
func (v vector) after(op operation, w vector) vector {
	return v.derive(func(dst register, i int) { v.b.binary(op, dst, w.registers[0], v.registers[i]) })
}

func (v vector) apply(op operation) vector {
	return v.derive(func(dst register, i int) { v.b.unary(op, dst, v.registers[i]) })
}

func (v vector) shifted(op operation, bits int) vector {
	return v.derive(func(dst register, i int) { v.b.shift(op, dst, v.registers[i], bits) })
}

func (v vector) plus(w vector) vector  { return v.with(add, w) }
func (v vector) minus(w vector) vector { return v.with(subtract, w) }
func (v vector) times(w vector) vector { return v.with(multiply, w) }

// update and set change v in place, to carry it around a loop.
func (v vector) update(op operation, w vector) {
	for i, r := range v.registers {
		v.b.binary(op, r, r, w.registers[i])
	}
}

func (v vector) set(w vector) {
	for i, r := range v.registers {
		v.b.unary(move, r, w.registers[i])
	}
}

// polynomial evaluates by Horner's rule, given the highest coefficient first.
func (v vector) polynomial(coefficients ...float32) vector {
	p := v.times(v.b.real(coefficients[0])).plus(v.b.real(coefficients[1]))
	for _, c := range coefficients[2:] {
		p = p.times(v).plus(v.b.real(c))
	}
	return p
}
