package circuit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
	"odorcode/pkg/tune"
)

const susceptibility = "susceptibility"

// A tuning adapts a circuit on training odors, before it is measured.
type tuning struct {
	run func(context.Context, *Circuit, *Adjustment, simulate.Options) error
	// Balancing moves the strength that gives a wanted activity, and that upsets the balance a little.
	movesActivity bool
}

var tunings = []*part.Part{
	{Formula: true},
	balancing("factors", "make all channels equally active, by the factors ξ", nil,
		func(ctx context.Context, c *Circuit, a *Adjustment, options simulate.Options) (err error) {
			a.Factors, err = tune.Factors(ctx, c.Model, c.Rule, options)
			return err
		}),
	balancing("susceptibilities", "make all channels equally active, by their susceptibilities to inhibition", checkSusceptible,
		func(ctx context.Context, c *Circuit, a *Adjustment, options simulate.Options) (err error) {
			a.Susceptibility, err = tune.Susceptibilities(ctx, c.Model, c.Rule.(encode.Global).Alpha, options)
			return err
		}),
	optimising("information", "optimise the whole matrix for information", func(*Circuit) tune.Task { return tune.Information{} }),
	optimising("discrimination", "optimise the whole matrix to tell apart the command's pair, or else two odors of --size that share half their ligands", discrimination),
}

// Tunes reports whether the request asks for a tuning.
func (o *Outline) Tunes() bool { return o.Has(Tunings.Flag) }

func (c *Circuit) tune(ctx context.Context, a *Adjustment, options simulate.Options) error {
	c, err := c.Adjusted(*a)
	if err != nil {
		return err
	}
	a.Note = ""
	if err = c.Made[Tunings.Flag].(tuning).run(ctx, c, a, options); errors.Is(err, tune.ErrUnbalanced) {
		a.Note = err.Error()
	} else if err != nil {
		return fmt.Errorf("--tune %s: %w", c.Choice(Tunings.Flag), err)
	}
	a.Balanced = slices.ContainsFunc(slices.Concat(a.Factors, a.Susceptibility), func(x float64) bool { return x != 1 })
	return nil
}

func balancing(name, summary string, check func(part.Values) error, run func(context.Context, *Circuit, *Adjustment, simulate.Options) error) *part.Part {
	return &part.Part{
		Name: name, Summary: summary, History: []part.Change{part.Corrected}, Adds: part.Everything, Check: check,
		Make: func(part.Values) (any, error) { return tuning{run, true}, nil },
	}
}

func checkSusceptible(v part.Values) error {
	if rule := v.Choice(ruleSlot.Flag); rule != ruleSlot.Parts[0].Name {
		return fmt.Errorf("--tune susceptibilities belongs to --rule %s, but --rule is %s", ruleSlot.Parts[0].Name, rule)
	}
	if v.Has(susceptibility) {
		return errors.New("--tune susceptibilities takes the place of --susceptibility: give one of them")
	}
	return nil
}

func optimising(name, summary string, taskOf func(*Circuit) tune.Task) *part.Part {
	run := func(ctx context.Context, c *Circuit, a *Adjustment, options simulate.Options) error {
		task := taskOf(c)
		if c.Outline.Solves() {
			task = tune.AtEqualActivity(task)
		}
		o, err := tune.Optimize(ctx, c.Model, c.Rule, task, options)
		if err != nil {
			return err
		}
		if a.Before, a.After, a.Gain = o.Before, o.After, o.Gain; o.Gain.Value == 0 {
			a.Note, a.Gain.Note = o.Gain.Note, ""
		}
		for ligand := range o.Matrix.Ligands() {
			a.Sensitivities = append(a.Sensitivities, o.Matrix.Row(ligand)...)
		}
		return nil
	}
	return &part.Part{
		Name: name, Summary: summary, History: []part.Change{part.Superseded}, Adds: part.Everything, OneMatrix: true, Amplifies: true,
		Make: func(part.Values) (any, error) { return tuning{run: run}, nil },
	}
}

func discrimination(c *Circuit) tune.Task {
	switch p := c.Pair; {
	case p == nil || *p == simulate.Pair{}:
		size := max(1, int(math.Round(c.Size())))
		return tune.Discrimination{Size: size, Shared: size / 2}
	case p.Dilution > 0:
		return tune.Detection{Background: p.Shared, Dilution: p.Dilution}
	default:
		return tune.Discrimination{Size: p.Shared + p.First, Shared: p.Shared}
	}
}
