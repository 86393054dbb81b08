package circuit

import (
	"context"
	"strings"

	"odorcode/internal/part"
	"odorcode/internal/stage"
	"odorcode/pkg/receptor"
	"odorcode/pkg/simulate"
)

// An Adjustment is what solving for an activity and tuning have found. It is plain
// data, so that a task on a cluster can hand it on.
type Adjustment struct {
	Strength, StrengthError float64
	Untuned                 float64 // the strength before tuning
	Calibrated              int64   // as in simulate.Options

	Factors, Susceptibility, Sensitivities []float64
	Balanced                               bool // the channels were fitted to training odors
	Before, After, Gain                    simulate.Estimate

	Note string // on a tuning or calibration that fell short
}

// Adjusts reports whether the settings ask for solving or tuning.
func Adjusts(s part.Settings) bool { return s.Has(wantedActivity) || s.Has(Tunings.Flag) }

// Steps returns how often [Circuit.Adjust] calls next. Each step takes about as long
// as a few passes over the samples.
func (c *Circuit) Steps() int {
	if !c.Outline.Solves() {
		return c.rounds()
	}
	return 1 + 2*c.rounds()
}

// rounds returns how often the circuit is tuned.
func (c *Circuit) rounds() int {
	t, tunes := c.Made[Tunings.Flag].(tuning)
	switch {
	case !tunes:
		return 0
	case t.movesActivity && c.Outline.Solves():
		return 2
	}
	return 1
}

// Adjust solves for the activity and tunes, as far as the request asks for that. It
// takes the options for each step from next.
func (c *Circuit) Adjust(ctx context.Context, next func() simulate.Options) (a Adjustment, err error) {
	err = c.calibrate(ctx, &a, next)
	a.Untuned = a.Strength
	for round := 0; round < c.rounds() && err == nil; round++ {
		if err = c.tune(ctx, &a, next()); err == nil {
			err = c.calibrate(ctx, &a, next)
		}
	}
	return a, err
}

// Adjusted returns the circuit with what was found.
func (c *Circuit) Adjusted(a Adjustment) (*Circuit, error) {
	v := c.Values
	if c.Outline.Solves() {
		v = v.With(c.Outline.Strength().Name, []float64{a.Strength})
	}
	if a.Susceptibility != nil {
		v = v.With(susceptibility, a.Susceptibility)
	}
	adjusted, err := c.At(v.Settings)
	if err != nil {
		return nil, err
	}
	m := &adjusted.Model
	if adjusted.Adjustment, adjusted.original = a, c; a.Factors != nil {
		m.Receptors.Factors = a.Factors
	}
	if a.Sensitivities != nil {
		ligands, receptors := stage.Numbered("L", c.AllLigands()), stage.Numbered("R", m.Receptors.Receptors)
		if c.Measured {
			ligands, receptors = m.Matrix.LigandNames(), m.Matrix.ReceptorNames()
		}
		if m.Matrix, err = receptor.NewMatrix(ligands, receptors, a.Sensitivities); err != nil {
			return nil, err
		}
	}
	adjusted.Chain, err = stage.Model(*m).Chain()
	return adjusted, err
}

// Unadjusted returns the circuit as it was before it was tuned.
func (c *Circuit) Unadjusted() (*Circuit, error) {
	return c.original.Adjusted(Adjustment{Strength: c.Untuned})
}

// JoinNotes puts two notes, either of which may be empty, into one.
func JoinNotes(a, b string) string { return strings.Trim(a+"; "+b, "; ") }
