package figure

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"odorcode/pkg/table"
)

// terms holds the words and the symbol for the columns of odorcode's tables.
var terms = map[string]struct{ words, symbol string }{
	"gain":        {"Gain of inhibition", "$m$"},
	"active":      {"Active channels", ""},
	"activity":    {"Mean activity", "$⟨a_n⟩$"},
	"alpha":       {"Inhibition strength", "α"},
	"background":  {"Background size", "$s$"},
	"channel":     {"Channel", "$n$"},
	"correlation": {"Correlation", "ρ"},
	"cv":          {"Concentration variability", "σ/μ"},
	"dilution":    {"Dilution", "$c_b/c_t$"},
	"distance":    {"Distance", "$⟨d⟩$"},
	"excitation":  {"Normalized excitation", "$ê_n$"},
	"information": {"Information", "$I$"},
	"lambda":      {"Sensitivity width", "λ"},
	"ligands":     {"Ligands", "N_L"},
	"mu":          {"Mean concentration", "μ"},
	"ligand":      {"Ligand", ""},
	"receptor":    {"Receptor", ""},
	"probability": {"Probability", ""},
	"receptors":   {"Receptor types", "N_R"},
	"saturation":  {"Saturation", "κ"},
	"shared":      {"Shared ligands", "s_B"},
	"size":        {"Odor size", "$s$"},
	"winners":     {"Winners", "$K$"},
	"xi-variance": {"Receptor variation", "var(ξ)/⟨ξ⟩²"},
	"xi1":         {"First receptor’s sensitivity", "ξ_1"},
}

// plainUnits go without saying: they are counts, or have no scale.
var plainUnits = []string{"", "1", "text", "channels", "ligands", "odors", "fraction of odors", "concentration", "excitation", "1/excitation", "excitation/concentration"}

// axisLabel names a column by its term, a short description or its name, and adds its unit.
func axisLabel(c table.Column) string {
	const longest = 45
	label := Literal(c.Name)
	if term, ok := terms[c.Name]; ok && fits(term.words, c.Description) {
		label = strings.TrimSpace(term.words + " " + term.symbol)
	} else if c.Description != "" && utf8.RuneCountInString(c.Description) <= longest {
		label = capitalize(c.Description)
	}
	if !slices.Contains(plainUnits, c.Unit) {
		label += " (" + Literal(c.Unit) + ")"
	}
	return label
}

// fits is false of a column that has a term's name but is described as something else.
func fits(words, description string) bool {
	noun := words[strings.LastIndex(words, " ")+1:]
	return description == "" || strings.Contains(strings.ToLower(description), strings.ToLower(noun))
}

func ratioLabel(c, per table.Column) string {
	if per.Name == "" {
		return axisLabel(c)
	}
	return axisLabel(c) + "/" + symbol(per)
}

// capitalize raises the first letter of a text that starts with an English word.
func capitalize(s string) string {
	word, _, _ := strings.Cut(s, " ")
	if len(word) < 2 || strings.ContainsFunc(word, func(r rune) bool { return r < 'a' || r > 'z' }) {
		return s
	}
	return string(unicode.ToUpper(rune(s[0]))) + s[1:]
}

func symbol(c table.Column) string { return cmp.Or(terms[c.Name].symbol, Literal(c.Name)) }

// valueLabels returns labels such as "α = 1.5", with the digits that tell the values apart.
func valueLabels(c table.Column, values []float64) []string {
	labels := make([]string, len(values))
	for _, digits := range []int{3, 6, 12} {
		for i, v := range values {
			labels[i] = symbol(c) + " = " + formatValue(v, digits)
		}
		if len(slices.Compact(slices.Sorted(slices.Values(labels)))) == len(labels) {
			break
		}
	}
	return labels
}

func textLabel(c table.Column, text string) string {
	if c.Name == "method" {
		return cmp.Or(methodLabel(text), "–")
	}
	return cmp.Or(Literal(text), "–")
}

func methodLabel(method string) string {
	return cmp.Or(map[string]string{"approx": "approximation", "simulate": "simulation"}[method], Literal(method))
}
