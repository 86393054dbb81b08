package circuit

import (
	"context"
	"errors"
	"fmt"
	"math"

	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
)

const (
	wantedActivity = "activity"

	// The most samples that solving for an activity takes, and finding the error of
	// that. A row's value is then estimated from all samples, at the strength in the row.
	mostCalibration, mostForError = 1_000_000, 50_000
)

var calibrationPart = part.Part{
	Name: "calibration", History: []part.Change{part.Corrected},
	Parameters: []part.Parameter{{
		Name: wantedActivity, Meaning: "wanted mean activity ⟨aₙ⟩", Unit: "fraction of odors", Range: part.Fraction, Formula: true,
		Help: "solve for the rule's strength that gives it; for a pair, it is that of the background or of one odor",
	}},
	Check: func(v part.Values) error {
		if v.Has(wantedActivity) && v.Choice(ruleSlot.Flag) == OwnName {
			return errors.New("--activity cannot adjust a rule of your own: use simulate.Calibrate")
		}
		return nil
	},
}

// Solves reports whether the rule's strength is to be found from a wanted activity.
func (o *Outline) Solves() bool { return o.Has(wantedActivity) }

// Strength returns the parameter that sets how sparse the rule's codes are.
func (o *Outline) Strength() part.Parameter {
	rule := o.Chosen(ruleSlot)
	return rule.Parameters[index(rule.Parameters, rule.Strength)]
}

// WantedActivity returns what is to be solved for.
func (c *Circuit) WantedActivity() float64 { return c.Number(wantedActivity) }

// calibrate sets the strength that gives the wanted activity, if there is one.
func (c *Circuit) calibrate(ctx context.Context, a *Adjustment, next func() simulate.Options) error {
	if !c.Outline.Solves() {
		return nil
	}
	c, err := c.Adjusted(*a)
	if err != nil {
		return err
	}
	s := calibration{c, c.Model, next()}
	s.options.Samples = min(s.options.Samples, mostCalibration)
	if err := s.useSingleOdors(); err != nil {
		return err
	}
	if c.Outline.Strength().Range.Whole {
		return s.countWinners(ctx, a)
	}
	if a.Strength, err = simulate.Calibrate(ctx, s.model, s.rule, c.WantedActivity(), s.options); err != nil {
		return err
	}
	a.Calibrated = s.options.Samples
	a.StrengthError, err = s.errorAt(ctx, a.Strength)
	return err
}

type calibration struct {
	*Circuit
	model   simulate.Model
	options simulate.Options
}

func (s calibration) rule(strength float64) encode.Rule {
	made, _ := s.Outline.Chosen(ruleSlot).Make(s.With(s.Outline.Strength().Name, []float64{strength}))
	rule, _ := made.(encode.Rule) // a simulation refuses nil
	return rule
}

// useSingleOdors gives the world's odors the exact size of those of a pair.
func (s *calibration) useSingleOdors() error {
	if s.PairSize == "" || s.OwnOdors {
		return nil
	}
	singles := *s.Circuit
	singles.ExactSize = true
	for _, f := range s.Outline.used() {
		if f.Needs == part.Odors {
			if err := singles.add(f); err != nil {
				return err
			}
		}
	}
	s.model.Odors = singles.Model.Odors
	return nil
}

// errorAt returns the standard error of a solved strength: that of the activity, over
// its slope. That is taken over the widest interval in which the activity is near linear.
func (s calibration) errorAt(ctx context.Context, strength float64) (float64, error) {
	rules, widths := []encode.Rule{s.rule(strength)}, []float64{0.03, 1e-3, 3e-5}
	for _, width := range widths {
		rules = append(rules, s.rule(strength*(1-width)), s.rule(strength*(1+width)))
	}
	options, wanted := s.options, s.WantedActivity()
	options.Samples, options.Progress = min(options.Samples, max(mostForError, int64(100/wanted))), nil
	found, err := simulate.Activity(ctx, s.model, rules, options)
	if err != nil {
		return 0, err
	}
	stdErr, slope := found[0].StdErr*math.Sqrt(float64(options.Samples)/float64(s.options.Samples)), math.NaN()
	for k, width := range widths {
		drop := found[2*k+1].Value - found[2*k+2].Value
		if drop > 0 {
			slope = drop / (2 * width * strength)
		}
		if drop <= min(wanted, 1-wanted) {
			break
		}
	}
	return stdErr / slope, nil
}

// countWinners finds a whole number of active channels for the wanted activity, and notes
// if that misses it. Odors that excite too few channels to fill them call for more, and
// so do ties. If that goes too far, it bisects.
func (s calibration) countWinners(ctx context.Context, a *Adjustment) error {
	type trial struct {
		winners float64
		simulate.Estimate
	}
	wanted := s.WantedActivity()
	whole := func(k float64) float64 { return min(max(math.Round(k), 1), float64(s.Inputs)) }
	miss := func(t trial) float64 { return math.Abs(t.Value - wanted) }
	near := func(t trial) bool { return miss(t) <= max(0.01*wanted, 2*t.StdErr) }

	var last, sparse, dense trial
	for next := whole(wanted * float64(s.Inputs)); next > sparse.winners; s.options.Progress = nil {
		found, err := simulate.Activity(ctx, s.model, []encode.Rule{s.rule(next)}, s.options)
		if err != nil {
			return err
		}
		if last = (trial{next, found[0]}); last.Value < wanted {
			sparse = last
		} else {
			dense = last
		}
		switch {
		case dense.winners == 0:
			next = whole(next * wanted / last.Value)
		case sparse.winners == 0 || near(last):
			next = 0
		default:
			if next, last = math.Floor((sparse.winners+dense.winners)/2), dense; miss(sparse) < miss(dense) {
				last = sparse
			}
		}
	}
	if a.Strength = last.winners; !near(last) {
		a.Note = JoinNotes(a.Note, fmt.Sprintf("%s with K = %.0f has the activity %.3g, not %g", s.Choice(ruleSlot.Flag), a.Strength, last.Value, wanted))
	}
	return nil
}
