package main

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"odorcode/pkg/study"
)

const maxRange = 100_000

// A grid is the value of a model flag: numbers and ranges, separated by commas.
type grid struct{ items []item }

type item struct {
	values  study.Values
	isRange bool
}

func (g *grid) String() string { return "" }
func (g *grid) Type() string   { return "values" }

func (g *grid) Set(text string) error {
	g.items = nil
	for part := range strings.SplitSeq(text, ",") {
		values, err := parseItem(strings.Split(part, ":"))
		if err != nil {
			return err
		}
		g.items = append(g.items, item{values, strings.Contains(part, ":")})
	}
	return nil
}

// values returns the numbers, with those of a range rounded if they must be whole.
func (g *grid) values(whole bool) (values []float64) {
	for _, item := range g.items {
		if item.isRange && whole {
			item.values = item.values.Rounded()
		}
		values = append(values, item.values...)
	}
	return values
}

// parseItem reads a number, from:to:points or from:to:points:log.
func parseItem(fields []string) (study.Values, error) {
	logarithmic := len(fields) == 4 && strings.TrimSpace(fields[3]) == "log"
	if logarithmic {
		fields = fields[:3]
	}
	if len(fields) != 1 && len(fields) != 3 {
		return nil, errors.New("a range is from:to:points or from:to:points:log")
	}
	numbers := make(study.Values, len(fields))
	for k, field := range fields {
		var err error
		if numbers[k], err = strconv.ParseFloat(strings.TrimSpace(field), 64); err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, fmt.Errorf("%q is not a number; give a value (1.4), a list (1.5,2,3) or a range (0:2.5:16)", field)
		}
	}
	if len(numbers) == 1 {
		return numbers, nil
	}
	from, to, points := numbers[0], numbers[1], numbers[2]
	switch {
	case !(points >= 1 && points <= maxRange) || points != math.Trunc(points):
		return nil, fmt.Errorf("the last number of a range is how many points it has, a whole number from 1 to %d", maxRange)
	case points == 1 && from != to:
		return nil, errors.New("a range needs two points or more: its last number counts them, and is not the step")
	case !logarithmic:
		return study.Range(from, to, int(points)), nil
	case from <= 0 || to <= 0:
		return nil, errors.New("both ends of a log range must be above 0")
	}
	return study.LogRange(from, to, int(points)), nil
}

// A count is a flag's one whole number, which may be written like 1e3.
type count struct{ n *int }

func (c count) String() string { return "" }
func (c count) Type() string   { return "n" }

func (c count) Set(text string) error {
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || x != math.Trunc(x) || math.Abs(x) > 1e9 {
		return errors.New("it must be one whole number")
	}
	*c.n = int(x)
	return nil
}
