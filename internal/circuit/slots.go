// Package circuit builds a model and a rule from the settings of a request, by
// asking each part for its share. It also solves for an activity, and tunes.
package circuit

import (
	"slices"

	"odorcode/internal/part"
	"odorcode/internal/stage"
)

// The slots that a quantity may narrow, or a user fill with a part of their own.
var (
	ruleSlot       = part.Slot{Title: "The rule", Flag: "rule", Meaning: "rule", Needs: part.Code, Parts: part.Rules}
	worldSlot      = part.Slot{Title: "Odors", Flag: "world", Meaning: "odor world", Needs: part.Odors, Parts: part.Worlds}
	Concentrations = part.Slot{Title: "Odors", Flag: "concentrations", Meaning: "distribution of concentrations", Needs: part.Odors, Parts: part.Concentrations}
	Tunings        = part.Slot{Title: "Tuning", Flag: "tune", Meaning: "what was tuned", Needs: part.Model, Parts: tunings}
)

// Slots are in the order of a table's columns, whose rows run through the last
// parameter fastest.
var Slots = slices.Concat(
	[]part.Slot{
		part.Only(ruleSlot.Title, part.Code|part.Model, calibrationPart),
		ruleSlot,
		part.Only("The array", part.Model, sizesPart),
		part.Only(worldSlot.Title, part.Odors, part.OdorParameters),
		worldSlot,
		Concentrations,
		part.Only("The array", part.Model, matrixPart),
		part.Only("The array", part.Model, densityPart),
		part.Only("The array", part.Array, factorsPart),
		part.Only("Binding", part.Signal, saturationPart),
		part.Only("Binding", part.Signal, antagonismPart),
	},
	stage.Slots,
	[]part.Slot{Tunings})
