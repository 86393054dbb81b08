package study

import (
	"math"
	"slices"
	"strings"

	"odorcode/pkg/simulate"
	"odorcode/pkg/table"
)

// rows are the result of one point: its columns, without those of the parameters.
type rows []table.Column

// A heading names and describes a column.
type heading struct{ name, description, unit string }

// one is the unit of a pure number.
const one = "1"

var (
	activityHeading    = heading{"activity", "mean activity ⟨aₙ⟩", "fraction of odors"}
	informationHeading = heading{"information", "information I", "bits"}
	boundHeading       = heading{"information", "upper bound on the information I (Eq. 7)", "bits"}
	distanceHeading    = heading{"distance", "mean Hamming distance ⟨d⟩", "channels"}
	probabilityHeading = heading{"probability", "probability", one}
	channelHeading     = heading{"channel", "channel n, counted from 1", one}
	receptorHeading    = heading{"receptor", "name of the receptor", "text"}
	xiHeading          = heading{"xi", "mean sensitivity of the receptor ξₙ, relative to the array's", one}
	noteHeading        = heading{"note", "what to know before trusting the value", "text"}
)

func (h heading) numbers(values ...float64) table.Column {
	return table.Column{Name: h.name, Description: h.description, Unit: h.unit, Numbers: values}
}

func (h heading) text(values ...string) table.Column {
	return table.Column{Name: h.name, Description: h.description, Unit: h.unit, Text: values}
}

func (h heading) stderr(name string, values ...float64) table.Column {
	return heading{name, "standard error of " + h.name, h.unit}.numbers(values...)
}

// upperBound takes 0 for a row that needs no bound.
func (h heading) upperBound(bounds []float64) table.Column {
	bounds = each(bounds, func(b float64) float64 {
		if b == 0 {
			return math.NaN()
		}
		return b
	})
	return heading{"upper_bound", "upper bound on " + h.name + ", where its value says too little", h.unit}.numbers(bounds...)
}

// estimates returns the columns of simulated values.
func (h heading) estimates(es ...simulate.Estimate) rows {
	return rows{
		h.numbers(each(es, func(e simulate.Estimate) float64 { return e.Value })...),
		h.stderr("stderr", each(es, func(e simulate.Estimate) float64 { return e.StdErr })...),
		h.upperBound(each(es, func(e simulate.Estimate) float64 { return e.UpperBound })),
		noteHeading.text(each(es, func(e simulate.Estimate) string {
			if e.Value == 0 && e.UpperBound > 0 {
				return "" // the bound says it
			}
			return e.Note
		})...),
	}
}

// beside returns the two columns of a second estimate in the same row.
func (h heading) beside(es ...simulate.Estimate) rows {
	columns := h.estimates(es...)
	return rows{columns[0], h.stderr(h.name+"_stderr", columns[1].Numbers...)}
}

// channelColumns label a run of rows for each channel.
func (pt *point) channelColumns(rowsEach int) rows {
	channels := make([]int, int(pt.channels())*rowsEach)
	for k := range channels {
		channels[k] = k / rowsEach
	}
	columns := rows{channelHeading.numbers(each(channels, func(n int) float64 { return float64(n + 1) })...)}
	if pt.Matrix != nil {
		columns = append(columns, receptorHeading.text(pick(pt.Matrix.ReceptorNames(), channels)...))
	}
	return columns
}

// solved puts the strength that was solved for in front of the rows, if one was.
func (pt *point) solved(strength float64, r rows) rows {
	if pt.Activity == nil {
		return r
	}
	param := pt.strengthParameter()
	return slices.Insert(r, 0, param.heading().numbers(slices.Repeat([]float64{strength}, r.len())...))
}

func (p parameter) heading() heading {
	unit := map[string]string{
		"activity": activityHeading.unit, "winners": "channels", "receptors": "channels", "samples": "odors",
		"ligands": "ligands", "size": "ligands", "background": "ligands", "shared": "ligands",
		"mu": "concentration", "threshold": "excitation", "sigma": "excitation", "additive-noise": "excitation",
		"saturation": "1/excitation",
	}[p.name]
	if unit == "" {
		unit = one
	}
	return heading{p.name, p.description, unit}
}

// noted puts a note before those that the rows have.
func (r rows) noted(note string) rows {
	k := slices.IndexFunc(r, func(c table.Column) bool { return c.Name == noteHeading.name })
	if k < 0 {
		return append(r, noteHeading.text(slices.Repeat([]string{note}, r.len())...))
	}
	r[k] = noteHeading.text(each(r[k].Text, func(old string) string { return joinNotes(note, old) })...)
	return r
}

func joinNotes(a, b string) string { return strings.Trim(a+"; "+b, "; ") }

func (r rows) len() int { return r[0].Len() }

// each returns f of every element.
func each[T, U any](s []T, f func(T) U) []U {
	out := make([]U, len(s))
	for k, x := range s {
		out[k] = f(x)
	}
	return out
}

func pick[T any](s []T, indices []int) []T { return each(indices, func(k int) T { return s[k] }) }

// sequence returns f(0), …, f(n−1).
func sequence(n int, f func(k int) int) []float64 {
	out := make([]float64, n)
	for k := range out {
		out[k] = float64(f(k))
	}
	return out
}
