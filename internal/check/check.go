// Package check validates parameters. An error names the parameter as the
// command line's flag does, and gives its range.
package check

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
)

// Error reports a parameter outside its range.
type Error struct {
	Name  string // the flag's name, without dashes
	Value float64
	Range string // completes "must be ..."
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s must be %s, not %s", e.Name, e.Range, Number(e.Value))
}

// Number formats x for a message, whole numbers of up to nine digits in full.
func Number(x float64) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e9 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// That returns an [Error] with the given range unless ok.
func That(ok bool, name string, value float64, valid string) error {
	if ok {
		return nil
	}
	return &Error{name, value, valid}
}

// NonNegative requires 0 ≤ x < ∞.
func NonNegative(name string, x float64) error {
	return That(x >= 0 && x <= math.MaxFloat64, name, x, "finite and at least 0")
}

// Positive requires 0 < x < ∞.
func Positive(name string, x float64) error {
	return That(x > 0 && x <= math.MaxFloat64, name, x, "finite and above 0")
}

// Between requires low ≤ x ≤ high.
func Between[T int | int64 | float64](name string, x, low, high T) error {
	if x >= low && x <= high {
		return nil
	}
	return &Error{name, float64(x), "from " + Number(float64(low)) + " to " + Number(float64(high))}
}

// Inside requires low < x < high.
func Inside(name string, x, low, high float64) error {
	if x > low && x < high {
		return nil
	}
	return &Error{name, x, "above " + Number(low) + " and below " + Number(high)}
}

// First returns the first error that is not nil.
func First(errs ...error) error { return cmp.Or(errs...) }

// Unsupported returns an error that matches [errors.ErrUnsupported]: the
// parameters are valid, but the method does not apply to them.
func Unsupported(format string, args ...any) error {
	return unsupported(fmt.Sprintf(format, args...))
}

type unsupported string

func (u unsupported) Error() string      { return string(u) }
func (unsupported) Is(target error) bool { return target == errors.ErrUnsupported }

// Blame, when deferred, turns a panic in a user's code into an error that names the culprit's type.
func Blame(err *error, role string, culprit any) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s %T panicked: %v", role, culprit, cause)
	}
}
