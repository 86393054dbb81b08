package tune

import (
	"context"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"odorcode/pkg/encode"
	"odorcode/pkg/simulate"
)

// stiffness is the penalty, for each active channel, on the squared relative
// change of the mean activity. It holds that to a few percent.
const stiffness = 30

// holding returns the score less a penalty for leaving the given mean activity.
func holding(free score, activity float64) score {
	if activity == 0 {
		return free
	}
	return func(activities, slopes *mat.Dense) float64 {
		value := free(activities, slopes)
		odors, channels := activities.Dims()
		active := activity * float64(channels)
		change := mat.Sum(activities)/float64(odors)/active - 1
		floats.AddConst(-2*stiffness*change/float64(odors), slopes.RawMatrix().Data)
		return value - stiffness*active*change*change
	}
}

// startingActivity is the mean activity of the real code on the training odors.
func (s *surrogate) startingActivity() float64 {
	s.setMatrix(make([]float64, len(s.matrix)))
	s.eachOdor(s.forward)
	soft := s.activities.RawMatrix().Data
	return float64(floats.Count(func(a float64) bool { return a > 0.5 }, soft)) / float64(len(soft))
}

// matchActivity returns the rule at the strength that makes the tuned model as
// active as the rule makes the original.
func matchActivity(ctx context.Context, original, tuned simulate.Model, rule encode.Rule, opt simulate.Options) (encode.Rule, error) {
	var family func(x float64) encode.Rule
	switch r := rule.(type) {
	case encode.Global:
		family = func(x float64) encode.Rule { return encode.Global{Alpha: x, Susceptibility: r.Susceptibility} }
	case encode.Fixed:
		family = func(x float64) encode.Rule { return encode.Fixed{Threshold: x} }
	case encode.Divisive:
		family = func(x float64) encode.Rule { return encode.Divisive{Sigma: r.Sigma, Gain: x} }
	default: // primacy holds its activity by itself
		return rule, nil
	}
	opt.Progress = nil
	before, err := simulate.Activity(ctx, original, []encode.Rule{rule}, opt)
	if err != nil || before[0].Value == 0 || before[0].Value == 1 {
		return rule, err
	}
	strength, err := simulate.Calibrate(ctx, tuned, family, before[0].Value, opt)
	return family(strength), err
}
