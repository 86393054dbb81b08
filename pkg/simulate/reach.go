package simulate

import (
	"math"
	"slices"

	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
)

// reach is what is known of a rule's codes before any odor is drawn. It tells
// a value that is certain from one that merely never varied in the samples.
type reach struct {
	receptors int
	most      int    // no code has more active channels
	steady    bool   // a code has exactly most, but for ties and empty odors
	relative  bool   // the code does not change if all excitations grow alike
	silent    []bool // the channels that are never active
	class     []int  // channels of one class are exchangeable; nil if none are known to be
}

func (r reach) varies(channel int) bool {
	return !r.silent[channel] && (!r.steady || r.most < r.receptors)
}

// exchangeable reports whether all channels are of one class.
func (r reach) exchangeable() bool { return r.class != nil && slices.Max(r.class) == 0 }

// reach works out the reach of a rule. Of a user's rule nothing is known.
func (j *job) reach(rule encode.Rule, excitable encode.Code) reach {
	r := reach{receptors: j.receptors, most: j.receptors, silent: make([]bool, j.receptors)}
	if !builtIn(rule) {
		return r
	}
	var global encode.Global // a rule that activates all that this one does
	switch rule := rule.(type) {
	case encode.Global:
		global, r.relative = rule, true
	case encode.Divisive:
		global.Alpha = min(rule.Gain, 1) * float64(j.receptors)
	case encode.Primacy:
		r.most, r.steady, r.relative = rule.Winners, true, true
	}
	r.most = min(r.most, mostAbove(global, j.receptors))

	if j.flat() && global.Alpha > 0 { // every odor gives the code of ξ itself
		excitable = encode.NewCode(j.receptors)
		global.Encode(excitable, j.factors)
	}
	r.most = min(r.most, excitable.Count())
	for n := range r.silent {
		r.silent[n] = r.most == 0 || !excitable.Active(n)
	}
	if !j.oneMatrix() {
		r.class = classes(j.factors, global.Susceptibility)
	}
	return r
}

// mostAbove returns how many channels can at most be above their thresholds at
// once: together these must stay below the sum of all excitations.
func mostAbove(g encode.Global, receptors int) int {
	alpha := g.Alpha
	if g.Susceptibility != nil {
		alpha *= slices.Min(g.Susceptibility)
	}
	if !(alpha > 0) {
		return receptors
	}
	return max(0, int(min(float64(receptors), math.Ceil(float64(receptors)/alpha)-1)))
}

// excitable returns the channels whose excitation can be above 0.
func (j *job) excitable() encode.Code {
	code := encode.NewCode(j.receptors)
	env, ok := j.Odors.(*odor.Environment)
	empty := ok && env.Size() == 0
	for n, xi := range j.factors {
		if j.Noise.Additive > 0 || xi > 0 && !empty && j.responds(n) {
			code.Set(n)
		}
	}
	return code
}

// responds reports whether a receptor is sensitive to any ligand.
func (j *job) responds(receptor int) bool {
	if j.Matrix == nil {
		return true
	}
	for ligand := range j.Matrix.Ligands() {
		if j.Matrix.At(ligand, receptor) > 0 {
			return true
		}
	}
	return false
}

// flat reports whether all excitations are in proportion to ξ.
func (j *job) flat() bool { return j.Matrix == nil && j.Receptors.Lambda == 0 && !j.noisy() }

// classes numbers the channels so that those with the same factor and the same
// susceptibility have the same number.
func classes(factors, susceptibility []float64) []int {
	class, numbers := make([]int, len(factors)), map[[2]float64]int{}
	for n, xi := range factors {
		key := [2]float64{xi}
		if susceptibility != nil {
			key[1] = susceptibility[n]
		}
		if _, known := numbers[key]; !known {
			numbers[key] = len(numbers)
		}
		class[n] = numbers[key]
	}
	return class
}
