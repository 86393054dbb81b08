package circuit

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"

	"odorcode/internal/part"
	"odorcode/internal/stage"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// OwnName stands for a user's rule or world in a table and its provenance.
const OwnName = "own"

// Own is what a user brings in place of a setting.
type Own struct {
	Matrix  *receptor.Matrix
	Classes []odor.Class
	World   odor.World
	Rule    encode.Rule
	Stages  []OwnStage
}

// OwnStage is explained at study.OwnStage.
type OwnStage struct {
	Stage  encode.Stage
	Sweep  map[string][]float64
	Before string
}

// Code reports whether the user wrote any of it in Go, so that no description can tell when it has changed.
func (own Own) Code() bool { return own.World != nil || own.Rule != nil || own.Stages != nil }

// insert gives each of the user's things a part, and notes the sizes that they dictate.
func (own Own) insert(slots []part.Slot, v part.Values) (_ []part.Slot, err error) {
	find := func(flag string) *part.Slot {
		return &slots[slices.IndexFunc(slots, func(s part.Slot) bool { return s.Flag == flag })]
	}
	choose := func(flag string, place edit) {
		slot := find(flag)
		slot.Parts = append(slices.Clone(slot.Parts), &part.Part{Name: OwnName, Make: func(part.Values) (any, error) { return place, nil }})
		v.Settings[flag] = OwnName
	}
	if own.Rule != nil && v.Has(ruleSlot.Flag) || own.World != nil && (v.Has(worldSlot.Flag) || own.Classes != nil) {
		return nil, errors.New("OwnRule takes the place of Rule, and OwnWorld that of World and Classes: give one of each")
	}
	if own.Rule != nil {
		choose(ruleSlot.Flag, func(c *Circuit) error { c.Rule = own.Rule; return nil })
	}
	if own.World != nil {
		choose(worldSlot.Flag, func(c *Circuit) error { c.Model.Odors = own.World; return nil })
		v.Ligands = own.World.Ligands()
	}
	if own.Classes != nil {
		if v.Ligands, err = own.insertClasses(find(worldSlot.Flag), v); err != nil {
			return nil, err
		}
	}
	if v.OwnOdors = own.World != nil || own.Classes != nil; v.OwnOdors {
		find(Concentrations.Flag).Needs = part.Never
	}
	if v.Measured = own.Matrix != nil; v.Measured {
		v.Receptors, v.Ligands = own.Matrix.Receptors(), own.Matrix.Ligands()
	}
	for _, s := range own.Stages {
		if slots, err = s.insert(slots, v.Settings); err != nil {
			return nil, err
		}
	}
	return slots, nil
}

// insertClasses lets the classes describe the independent ligands of the default world.
func (own Own) insertClasses(slot *part.Slot, v part.Values) (ligands int, err error) {
	world, _ := slot.Choose(v.Settings)
	if concentrations, _ := Concentrations.Choose(v.Settings); world != slot.Parts[0] || concentrations != nil && concentrations.Make != nil {
		return 0, errors.New("give either Classes or World and Concentrations")
	}
	env, err := odor.NewEnvironment(own.Classes...)
	if err != nil {
		return 0, err
	}
	classes := *world
	classes.Make = func(part.Values) (any, error) { return env, nil }
	if len(own.Classes) > 1 { // their random numbers have changed once, and those of the paper's one class have not
		classes.History = append([]part.Change{part.Redrawn}, world.History...)
	}
	slot.Parts = append([]*part.Part{&classes}, slot.Parts[1:]...)
	return env.Ligands(), nil
}

// insert gives the stage a slot among those of the built-in stages.
func (s OwnStage) insert(slots []part.Slot, settings part.Settings) ([]part.Slot, error) {
	if v := reflect.ValueOf(s.Stage); s.Stage == nil || v.Kind() == reflect.Pointer && v.IsNil() {
		return nil, errors.New("one of the OwnStages has no Stage")
	}
	place := func(slot part.Slot) string { // its flag, or else its first parameter
		if slot.Flag != "" || slot.Parts[0].Parameters == nil {
			return slot.Flag
		}
		return slot.Parts[0].Parameters[0].Name
	}
	before := Tunings.Flag // which follows the last stage
	if s.Before != "" && s.Before != ruleSlot.Flag {
		var places []string
		for _, slot := range stage.Slots {
			places = append(places, place(slot))
		}
		if before = strings.ToLower(s.Before); !slices.Contains(places, before) {
			return nil, fmt.Errorf("a stage can stand Before %s or rule, not %q", strings.Join(places, ", "), s.Before)
		}
	}
	name := stage.NameOf(s.Stage)
	for n := 2; slices.ContainsFunc(slots, func(slot part.Slot) bool { return slot.Parts[0].Name == name }); n++ {
		name = fmt.Sprint(stage.NameOf(s.Stage), n)
	}
	p, err := s.describe(name, settings)
	at := slices.IndexFunc(slots, func(slot part.Slot) bool { return place(slot) == before })
	return slices.Insert(slots, at, part.Only(name, part.Signal, p)), err
}

// describe takes the exported numbers of the stage's struct as its parameters.
func (s OwnStage) describe(name string, settings part.Settings) (part.Part, error) {
	p, given := part.Part{Name: name}, reflect.Indirect(reflect.ValueOf(s.Stage))
	var fields []string
	for k := 0; given.Kind() == reflect.Struct && k < given.NumField(); k++ {
		field, value := given.Type().Field(k), given.Field(k)
		if !field.IsExported() || !value.CanFloat() && !value.CanInt() {
			continue
		}
		number := value.Convert(reflect.TypeFor[float64]()).Float()
		parameter := part.Parameter{
			Name: name + "." + field.Name, Meaning: name + " " + strings.ToLower(field.Name), Range: part.Finite, Default: part.Is(number),
		}
		if value.CanInt() {
			limit := math.Ldexp(1, min(field.Type.Bits()-1, 53)) - 1
			parameter.Range = part.Whole(-limit, limit)
		}
		if values, swept := s.Sweep[field.Name]; swept {
			settings[parameter.Name] = append([]float64{}, values...)
		} else if err := part.Finite.Check(parameter.Name, number); err != nil {
			return p, err
		}
		fields, p.Parameters = append(fields, field.Name), append(p.Parameters, parameter)
	}
	for _, field := range slices.Sorted(maps.Keys(s.Sweep)) {
		if !slices.Contains(fields, field) {
			return p, fmt.Errorf("the stage %s has no field %q to sweep: its exported fields that are numbers are %q", name, field, fields)
		}
	}
	p.Make = func(v part.Values) (any, error) {
		made := s.Stage
		if len(s.Sweep) > 0 {
			pointer := reflect.New(given.Type()) // which has the methods of either kind of receiver
			pointer.Elem().Set(given)
			for field := range s.Sweep {
				value := pointer.Elem().FieldByName(field)
				value.Set(reflect.ValueOf(v.Number(name + "." + field)).Convert(value.Type()))
			}
			made = pointer.Interface().(encode.Stage)
		}
		return edit(func(c *Circuit) error { c.Model.Stages = append(c.Model.Stages, made); return nil }), nil
	}
	return p, nil
}
