package main

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The arm64 registers that a function may use freely.
const (
	generalRegisters = 16
	vectorRegisters  = 32
)

// A virtual register is live from line first to line last of a listing.
type virtual struct {
	isVector    bool
	first, last int
	number      int // of the real register
}

// A listing is an arm64 function whose registers are still to be allocated.
type listing struct {
	lines     []func() string
	registers []*virtual // in order of first use
	labels    map[string]int
}

// record adds a line that uses the virtual registers among the operands.
func record[T any](l *listing, operands []T, line func() string) {
	for _, o := range operands {
		if r, ok := any(o).(*virtual); ok {
			if !slices.Contains(l.registers, r) {
				r.first, l.registers = len(l.lines), append(l.registers, r)
			}
			r.last = len(l.lines)
		}
	}
	l.lines = append(l.lines, line)
}

// emit adds an instruction, in whose format %d gives a register's number.
func (l *listing) emit(format string, operands ...any) {
	record(l, operands, func() string {
		values := slices.Clone(operands)
		for i, o := range values {
			if r, ok := o.(*virtual); ok {
				values[i] = r.number
			}
		}
		return "\t" + fmt.Sprintf(format, values...)
	})
}

func (l *listing) label(name string) {
	l.labels[name] = len(l.lines)
	l.lines = append(l.lines, func() string { return name + ":" })
}

// jump keeps what is live on entry to a loop alive until the jump back.
func (l *listing) jump(instruction, label string) {
	if top, backwards := l.labels[label]; backwards {
		for _, r := range l.registers {
			if r.first < top && r.last > top {
				r.last = len(l.lines)
			}
		}
	}
	l.emit("%s %s", instruction, label)
}

// write gives each virtual register the lowest real one that is free, and prints the lines.
func (l *listing) write(w *strings.Builder) error {
	busyUntil := map[bool][]int{false: make([]int, generalRegisters), true: make([]int, vectorRegisters)}
	for _, r := range l.registers {
		pool := busyUntil[r.isVector]
		if r.number = slices.IndexFunc(pool, func(last int) bool { return last <= r.first }); r.number < 0 {
			return errors.New("a kernel needs too many registers")
		}
		pool[r.number] = r.last
	}
	for _, line := range l.lines {
		fmt.Fprintln(w, line())
	}
	return nil
}
