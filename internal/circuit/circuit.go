package circuit

import (
	"fmt"
	"maps"
	"slices"

	"odorcode/internal/part"
	"odorcode/internal/stage"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/simulate"
)

// A Circuit is one point of a grid, built for one seed.
type Circuit struct {
	part.Values // with the defaults filled in; its Inputs are the channels of the code
	Outline     *Outline

	Model simulate.Model
	Chain stage.Chain
	Rule  encode.Rule    // nil if the result depends on none
	Pair  *simulate.Pair // the odors that are to be told apart, if there are two
	Made  map[string]any // by their flags, the parts that are none of the above

	Adjustment // what was solved for and tuned
	original   *Circuit
}

// An edit is made by a part that knows its own place in a circuit.
type edit func(*Circuit) error

// Build checks a point, whose settings have one value for each parameter of the grid.
func (o *Outline) Build(settings part.Settings) (*Circuit, error) {
	c := &Circuit{Values: part.Values{Settings: maps.Clone(settings), Facts: o.Facts}, Outline: o}
	used := o.used()
	for _, f := range used {
		if f.Needs&(part.Signal|part.Code) == 0 { // those of stages and rules wait for their inputs
			c.fillDefaults(f)
		}
	}
	for _, f := range slices.Backward(used) { // a quantity's objection is the most telling
		if f.Part.Check != nil {
			if err := f.Part.Check(c.Values); err != nil {
				return nil, err
			}
		}
	}
	c.Seed, c.ExactSize = uint64(c.Number("seed")), o.Analytic && o.PairSize != ""
	return c, c.assemble(used)
}

// Animal returns the circuit with all that it draws from the seed drawn from another.
func (c *Circuit) Animal(seed uint64) (*Circuit, error) {
	other := &Circuit{Values: c.Values, Outline: c.Outline, Model: simulate.Model{Odors: c.Model.Odors}}
	other.Seed = seed
	return other, other.assemble(slices.DeleteFunc(c.Outline.used(), func(f Filled) bool { return f.Needs == part.Odors }))
}

// At returns the circuit with other settings for its rule.
func (c *Circuit) At(settings part.Settings) (*Circuit, error) {
	other := *c
	if other.Settings = settings; c.Rule == nil {
		return &other, nil
	}
	return &other, other.add(Filled{ruleSlot, c.Outline.Chosen(ruleSlot)})
}

func (c *Circuit) assemble(parts []Filled) (err error) {
	c.Made, c.Model.Matrix, c.Model.Receptors.Receptors = map[string]any{}, c.Outline.Own.Matrix, c.Receptors
	for _, f := range parts {
		if f.Flag != ruleSlot.Flag {
			if err := c.add(f); err != nil {
				return err
			}
		}
	}
	if !c.Uses.Has(part.Array) {
		return nil
	}
	if c.Chain, err = stage.Model(c.Model).Chain(); err != nil || !c.Uses.Has(part.Code) {
		return err
	}
	if err := c.add(Filled{ruleSlot, c.Outline.Chosen(ruleSlot)}); err != nil {
		return err
	}
	return encode.Validate(c.Rule, c.Inputs)
}

func (c *Circuit) fillDefaults(f Filled) {
	for _, declared := range f.Part.Parameters {
		if k := index(c.Outline.Parameters, declared.Name); k >= 0 && !c.Has(declared.Name) {
			if value := c.Outline.Parameters[k].Default.Value; value != nil {
				c.Settings[declared.Name] = []float64{value(c.Values)}
			}
		}
	}
}

// checkUnits refuses a default that is an excitation, where the signal no longer is one.
func (c *Circuit) checkUnits(f Filled) error {
	changer := slices.IndexFunc(c.Model.Stages, func(s encode.Stage) bool { return !stage.TraitsOf(s).Excitation })
	for _, p := range f.Part.Parameters {
		left := !c.Has(p.Name) && index(c.Outline.Parameters, p.Name) >= 0
		if changer >= 0 && left && p.Unit == part.Excitation && p.Default.Value != nil && p.Default.Value(c.Values) != 0 {
			return fmt.Errorf("the default of --%s is for excitations, and not for the response of the stage %q: give a value, or solve for it with --activity",
				p.Name, stage.TraitsOf(c.Model.Stages[changer]).Name)
		}
	}
	return nil
}

// add makes a part, and puts it in its place.
func (c *Circuit) add(f Filled) (err error) {
	c.Inputs = c.Model.Receptors.Receptors
	for _, s := range c.Model.Stages {
		if c.Inputs, err = stage.Width(s, c.Inputs); err != nil {
			return err
		}
	}
	if err := c.checkUnits(f); err != nil {
		return err
	}
	if c.fillDefaults(f); f.Part.Make == nil || !f.inPlay(c.Settings) {
		return nil
	}
	made, err := f.Part.Make(c.Values)
	if err != nil {
		return err
	}
	switch made := made.(type) {
	case edit:
		return made(c)
	case odor.World:
		c.Model.Odors = made
	case func(odor.World) odor.World:
		c.Model.Odors = made(c.Model.Odors)
	case encode.Stage:
		c.Model.Stages = append(c.Model.Stages, made)
	case encode.Rule:
		c.Rule = made
	case simulate.Pair:
		c.Pair = &made
	default:
		c.Made[f.Flag] = made
	}
	return nil
}

// ChannelNames returns those of the receptors of a given matrix, if the channels
// are still these, and otherwise nil.
func (c *Circuit) ChannelNames() []string {
	if !c.Measured || !c.Chain.OfReceptors() {
		return nil
	}
	return c.Model.Matrix.ReceptorNames()
}

// Cost guesses the nanoseconds that a simulation needs for an odor, and for each
// rule's look at it. It is good to a factor of a few.
func (c *Circuit) Cost() (odor, rule float64) {
	ligand, entry, channel := 1.0, 0.3, 0.1
	if c.OneMatrix {
		entry = 0.1
	}
	if c.OwnOdors || !c.Outline.Chosen(worldSlot).PaperPairs {
		ligand = 10
	}
	if can, _ := part.Can[part.RuleAbilities](c.Rule); can.Kernel == nil {
		channel = 3
	}
	stages := float64(len(c.Chain.Stages) * c.Chain.Widest())
	return (c.Size()+1)*(ligand+entry*float64(c.Model.Receptors.Receptors)) + stages, channel * float64(c.Inputs)
}

// CheckRanges refuses a value that a parameter cannot take.
func CheckRanges(parameters []part.Parameter, settings part.Settings) error {
	for _, p := range parameters {
		values := settings.List(p.Name)
		if p.Kind == part.Count && settings.Has(p.Name) {
			values = []float64{settings.Number(p.Name)}
		}
		if values != nil && len(values) == 0 {
			return fmt.Errorf("--%s has no values", p.Name)
		}
		for _, x := range values {
			if err := p.Range.Check(p.Name, x); err != nil {
				return err
			}
		}
	}
	return nil
}
