package circuit

import (
	"fmt"
	"maps"
	"slices"

	"odorcode/internal/check"
	"odorcode/internal/part"
)

// An Outline is what all points of a grid have in common: the parts, and the
// parameters that play a part.
type Outline struct {
	part.Values // the request's settings, without those that are ignored
	Own         Own

	Filled     []Filled         // every slot, whether or not the result depends on it
	Parameters []part.Parameter // in the order of the columns
	Ignored    []string         // the flags that were given and play no part
}

// Filled is a slot with the part that fills it.
type Filled struct {
	part.Slot
	Part *part.Part
}

// Usual reports whether the slot has its default.
func (f Filled) Usual() bool { return f.Part == f.Parts[0] }

// Labelled reports whether a table names the part in a column. A tuning always is.
func (f Filled) Labelled() bool { return !f.Empty() && (!f.Usual() || f.Flag == Tunings.Flag) }

// Empty reports whether the part is the choice of doing nothing.
func (f Filled) Empty() bool { return f.Part.Name == "" || f.Part.Name == "none" }

// Fill returns the slots with the parts that the settings choose.
func Fill(slots []part.Slot, settings part.Settings) (filled []Filled, err error) {
	for _, slot := range slots {
		p, err := slot.Choose(settings)
		if err != nil {
			return nil, err
		}
		filled = append(filled, Filled{slot, p})
	}
	return filled, nil
}

// Declared returns the parameters of the parts. One that two of them declare
// stands in the first one's place, and is as the last one has it.
func Declared(filled []Filled) (parameters []part.Parameter) {
	for _, f := range filled {
		for _, p := range f.Part.Parameters {
			if k := index(parameters, p.Name); k >= 0 {
				parameters[k] = p
			} else {
				parameters = append(parameters, p)
			}
		}
	}
	return parameters
}

func index(parameters []part.Parameter, name string) int {
	return slices.IndexFunc(parameters, func(p part.Parameter) bool { return p.Name == name })
}

// NewOutline settles the parts and parameters of a request. The facts say what the
// quantity uses, how it is computed, and which parameter sizes its pairs.
func NewOutline(slots []part.Slot, settings part.Settings, facts part.Facts, own Own) (*Outline, error) {
	o := &Outline{Values: part.Values{Settings: part.Settings{}, Facts: &facts}, Own: own}
	maps.Copy(o.Settings, settings)
	slots, err := own.insert(slices.Clone(slots), o.Values)
	if err != nil {
		return nil, err
	}
	if o.Filled, err = Fill(slots, o.Settings); err != nil {
		return nil, err
	}
	if err := o.checkCompany(); err != nil {
		return nil, err
	}
	o.gatherFacts()
	o.dropUnused()
	return o, nil
}

// checkCompany refuses a parameter that is given without its part, since the user
// then most likely forgot to choose that.
func (o *Outline) checkCompany() error {
	declared := Declared(o.Filled)
	for _, f := range o.Filled {
		for _, owner := range f.Parts {
			for _, p := range owner.Parameters {
				switch {
				case !o.Has(p.Name):
				case index(declared, p.Name) < 0:
					return fmt.Errorf("--%s belongs to --%s, but --%s is %s", p.Name, f.Key(owner), f.Flag, f.Part.Name)
				case p.With != "" && !o.Has(p.With):
					return fmt.Errorf("--%s goes with --%s", p.Name, p.With)
				case p.Name == owner.Strength && o.Solves():
					return fmt.Errorf("--activity takes the place of --%s: give one of them", p.Name)
				}
			}
		}
	}
	return nil
}

func (o *Outline) gatherFacts() {
	var adds part.Level
	for _, f := range o.Filled {
		if o.Uses, adds = o.Uses&^f.Part.Drops, adds|f.Part.Adds; f.Part.OneMatrix {
			o.Settings[fixedMatrix] = true
		}
		if delete(o.Settings, f.Flag); f.Flag != "" && !f.Empty() {
			o.Settings[f.Flag] = f.Part.Name
		}
	}
	if o.Uses |= adds; o.Measured {
		delete(o.Settings, fixedMatrix) // it is fixed anyway
	}
	o.OneMatrix = o.Measured || o.Has(fixedMatrix)
	o.PaperPairs = o.PairSize != "" && !o.OwnOdors && !o.OneMatrix &&
		o.Chosen(worldSlot).PaperPairs && o.Chosen(Concentrations).PaperPairs
	o.ScaleFree = !o.Own.Code()
	declared := Declared(o.Filled)
	resized := slices.ContainsFunc(declared, func(p part.Parameter) bool { return p.Resizes && p.On(o.Settings) })
	for _, p := range slices.Backward(declared) {
		if (p.Unit == part.Excitation || p.Unit == part.PerExcitation) && (o.Has(p.Name) || p.Default.Value != nil) {
			o.ScaleFree = false
		}
		if o.Receptors == 0 && (p.Kind == part.PerReceptor || p.Kind == part.PerChannel && !resized) {
			o.Receptors = len(o.List(p.Name))
		}
	}
	o.Seeded = slices.ContainsFunc(Declared(o.used()), func(p part.Parameter) bool { return p.Seeded && o.AnyPositive(p.Name) }) || o.Own.Stages != nil
}

// Chosen returns the part that fills a slot with a flag.
func (o *Outline) Chosen(slot part.Slot) *part.Part {
	return o.Filled[slices.IndexFunc(o.Filled, func(f Filled) bool { return f.Flag == slot.Flag })].Part
}

// used returns the slots that the result depends on.
func (o *Outline) used() []Filled {
	return slices.DeleteFunc(slices.Clone(o.Filled), func(f Filled) bool { return !o.Uses.Has(f.Needs) })
}

func (o *Outline) dropUnused() {
	for _, p := range Declared(o.used()) {
		solved := o.Solves() && p.Name == o.Chosen(ruleSlot).Strength
		if !solved && (p.With == "" || o.Has(p.With)) && (p.Applies == nil || p.Applies(o.Values)) {
			o.Parameters = append(o.Parameters, p)
		}
	}
	kept := part.Settings{}
	for _, f := range o.Filled {
		if o.Has(f.Flag) {
			kept[f.Flag] = f.Part.Name
		}
		if !f.Usual() && !o.Uses.Has(f.Needs) {
			o.Ignored = append(o.Ignored, f.Flag)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(o.Settings)) {
		if index(o.Parameters, name) >= 0 {
			kept[name] = o.Settings[name]
		} else if !kept.Has(name) {
			o.Ignored = append(o.Ignored, name)
		}
	}
	o.Settings = kept
}

// InPlay returns the parts that do something with these settings, which are those
// of the grid or of one of its points.
func (o *Outline) InPlay(settings part.Settings) []Filled {
	return slices.DeleteFunc(o.used(), func(f Filled) bool { return !f.inPlay(settings) })
}

func (f Filled) inPlay(s part.Settings) bool {
	return f.Flag != "" || f.Part.Parameters == nil || slices.ContainsFunc(f.Part.Parameters, func(p part.Parameter) bool { return p.On(s) })
}

// CheckFormulas names the first thing that approx and exact have not been told they cover.
func (o *Outline) CheckFormulas() error {
	var beyond []string
	if o.Measured {
		beyond = append(beyond, "--matrix")
	}
	for _, f := range o.used() {
		if !f.Part.Formula && f.Flag != "" {
			beyond = append(beyond, "--"+f.Key(f.Part))
		} else if !f.Part.Formula && f.Part.Parameters == nil {
			beyond = append(beyond, f.Part.Name)
		}
	}
	for _, p := range o.Parameters {
		if !p.Formula && p.On(o.Settings) {
			beyond = append(beyond, "--"+p.Name)
		}
	}
	if o.PairSize != "" && !o.PaperPairs {
		beyond = append(beyond, "a pair of odors with another --world or other --concentrations")
	}
	if beyond == nil {
		return nil
	}
	return Unsupported(o.Method, beyond[0])
}

// Unsupported is the error of a method that has no formula for something.
func Unsupported(method, what string) error {
	return check.Unsupported("--method %s does not apply to %s: use --method simulate", method, what)
}

// OneAnimal reports whether something is drawn once from the seed, for all odors.
func (o *Outline) OneAnimal() bool {
	return slices.ContainsFunc(o.Parameters, func(p part.Parameter) bool { return p.Animal != nil && p.On(o.Settings) && p.Animal(o.Values) })
}

// NamesNoise reports whether the request has a parameter of noise, even if that is 0.
func (o *Outline) NamesNoise() bool {
	return slices.ContainsFunc(o.Parameters, func(p part.Parameter) bool { return p.Seeded && p.Animal == nil && o.Has(p.Name) })
}

// WithoutRule returns the settings that points must share to share a pass over the samples.
func (o *Outline) WithoutRule(settings part.Settings) part.Settings {
	settings = maps.Clone(settings)
	for _, f := range o.Filled {
		for _, p := range f.Part.Parameters {
			if f.Needs.Has(part.Code) {
				delete(settings, p.Name)
			}
		}
	}
	return settings
}
