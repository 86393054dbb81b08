package quantity

import (
	"cmp"
	"math"
	"slices"

	"odorcode/internal/circuit"
	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

// Rows are the result of one point: its columns, without those of the parameters.
type Rows []table.Column

// A heading names and describes a column.
type heading struct{ name, description, unit string }

// one is the unit of a pure number.
const one = "1"

// The names of the columns that qualify a value.
const (
	stdErr     = "stderr"
	UpperBound = "upper_bound"
	Note       = "note"
)

var (
	activityHeading    = heading{"activity", "mean activity ⟨aₙ⟩", "fraction of odors"}
	probabilityHeading = heading{"probability", "probability", one}
	channelHeading     = heading{"channel", "channel n, counted from 1", one}
	receptorHeading    = heading{"receptor", "name of the receptor", "text"}
	xiHeading          = heading{"xi", "mean sensitivity of the receptor ξₙ, relative to the array's", one}
	noteHeading        = heading{Note, "what to know before trusting the value", "text"}
)

func (h heading) numbers(role table.Role, values ...float64) table.Column {
	return table.Column{Name: h.name, Description: h.description, Unit: h.unit, Role: role, Numbers: values}
}

func (h heading) text(role table.Role, values ...string) table.Column {
	return table.Column{Name: h.name, Description: h.description, Unit: h.unit, Role: role, Text: values}
}

func (h heading) stderr(name string, values ...float64) table.Column {
	return heading{name, "standard error of " + h.name, h.unit}.numbers(table.Error, values...)
}

// ParameterColumn returns the column of a parameter.
func ParameterColumn(p part.Parameter, values []float64) table.Column {
	return heading{p.Name, p.Meaning, cmp.Or(p.Unit, one)}.numbers(table.Parameter, values...)
}

// upperBound takes 0 for a row that needs no bound.
func (h heading) upperBound(bounds []float64) table.Column {
	bounds = Each(bounds, func(b float64) float64 { return cmp.Or(b, math.NaN()) })
	return heading{UpperBound, "upper bound on " + h.name + ", where its value says too little", h.unit}.numbers(table.Error, bounds...)
}

// estimates returns the columns of simulated values.
func (h heading) estimates(es ...simulate.Estimate) Rows {
	return Rows{
		h.numbers(table.Value, Each(es, func(e simulate.Estimate) float64 { return e.Value })...),
		h.stderr(stdErr, Each(es, func(e simulate.Estimate) float64 { return e.StdErr })...),
		h.upperBound(Each(es, func(e simulate.Estimate) float64 { return e.UpperBound })),
		noteHeading.text(table.Note, Each(es, func(e simulate.Estimate) string {
			if e.Value == 0 && e.UpperBound > 0 {
				return "" // the bound says it
			}
			return e.Note
		})...),
	}
}

// single gives each rule one row.
func (h heading) single(es []simulate.Estimate, err error) ([]Rows, error) {
	return Each(es, func(e simulate.Estimate) Rows { return h.estimates(e) }), err
}

// beside returns the two columns of a second estimate in the same row.
func (h heading) beside(es ...simulate.Estimate) Rows {
	columns := h.estimates(es...)
	return Rows{h.numbers(table.Detail, columns[0].Numbers...), h.stderr(h.name+"_"+stdErr, columns[1].Numbers...)}
}

// channelColumns label a run of rows for each channel.
func channelColumns(c *circuit.Circuit, rowsEach int) Rows {
	channels := sequence(c.Inputs*rowsEach, func(k int) int { return k/rowsEach + 1 })
	columns := Rows{channelHeading.numbers(table.Index, channels...)}
	if names := c.ChannelNames(); names != nil {
		columns = append(columns, receptorHeading.text(table.Index, Each(channels, func(n float64) string { return names[int(n)-1] })...))
	}
	return columns
}

// Adjusted adds what was solved for to the rows, and the note of a calibration or tuning.
func (r Rows) Adjusted(o *circuit.Outline, a circuit.Adjustment) Rows {
	if o.Simulated && circuit.Adjusts(o.Settings) {
		if r.index(Note) < 0 {
			r = append(r, noteHeading.text(table.Note, make([]string, r.Len())...))
		}
		notes := &r[r.index(Note)].Text
		*notes = Each(*notes, func(old string) string { return circuit.JoinNotes(a.Note, old) })
	}
	if !o.Solves() {
		return r
	}
	p := o.Strength()
	strength := heading{p.Name, p.Meaning, cmp.Or(p.Unit, one)}.beside(slices.Repeat([]simulate.Estimate{{Value: a.Strength, StdErr: a.StrengthError}}, r.Len())...)
	if at := r.index(UpperBound); at >= 0 && o.Simulated && !p.Range.Whole {
		r = slices.Insert(r, at, strength[1])
	}
	return slices.Insert(r, 0, strength[0])
}

func (r Rows) index(name string) int {
	return slices.IndexFunc(r, func(c table.Column) bool { return c.Name == name })
}

// Len returns the number of rows.
func (r Rows) Len() int { return r[0].Len() }

// forEachRule repeats rows that do not depend on the rule.
func (p Pass) forEachRule(r Rows) []Rows {
	return Each(p.Rules, func(encode.Rule) Rows { return slices.Clone(r) })
}

// Each returns f of every element.
func Each[T, U any](s []T, f func(T) U) []U {
	out := make([]U, len(s))
	for k, x := range s {
		out[k] = f(x)
	}
	return out
}

// sequence returns f(0), …, f(n−1).
func sequence(n int, f func(k int) int) []float64 {
	out := make([]float64, n)
	for k := range out {
		out[k] = float64(f(k))
	}
	return out
}
