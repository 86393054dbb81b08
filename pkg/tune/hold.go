package tune

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"odorcode/internal/part"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/simulate"
)

// stiffness is the penalty, for each active channel, on the squared relative
// change of the mean activity. It holds that to a few percent.
const stiffness = 30

// hold allocates the surrogate, and penalises its score for leaving the starting
// matrix's mean activity on the world's own odors. A task on pairs has none of
// those, and gives them here.
func (s *surrogate) hold(singles []odor.Odor) {
	scored, first, channels := len(s.odors), 0, s.start.Receptors()
	if singles != nil {
		s.odors, first = append(s.odors, singles...), scored
	}
	s.allocate()
	held := func(m *mat.Dense) []float64 { return m.RawMatrix().Data[first*channels:] }
	ofTask := func(m *mat.Dense) *mat.Dense { return m.Slice(0, scored, 0, channels).(*mat.Dense) }

	s.setMatrix(make([]float64, len(s.matrix)))
	s.eachOdor(s.forward)
	active := float64(floats.Count(func(a float64) bool { return a > 0.5 }, held(s.activities)))
	free, odors := s.score, float64(len(s.odors)-first)
	s.score = func(activities, slopes *mat.Dense) float64 {
		slopes.Zero()
		value := free(ofTask(activities), ofTask(slopes))
		if active == 0 {
			return value
		}
		change := floats.Sum(held(activities))/active - 1
		floats.AddConst(-2*stiffness*change/odors, held(slopes))
		return value - stiffness*active/odors*change*change
	}
}

// activityMatcher returns a function that gives the rule at the strength that
// makes a tuned model as active as the rule makes the original.
func activityMatcher(ctx context.Context, original simulate.Model, rule encode.Rule, opt simulate.Options) func(tuned simulate.Model) (encode.Rule, error) {
	can, _ := part.Can[part.RuleAbilities](rule)
	if can.WithStrength == nil {
		return func(simulate.Model) (encode.Rule, error) { return rule, nil }
	}
	family := func(x float64) encode.Rule { return can.WithStrength(x).(encode.Rule) }
	opt.Progress = nil
	activity := sync.OnceValues(func() ([]simulate.Estimate, error) { return simulate.Activity(ctx, original, []encode.Rule{rule}, opt) })
	return func(tuned simulate.Model) (encode.Rule, error) {
		before, err := activity()
		if err != nil || before[0].Value == 0 || before[0].Value == 1 {
			return rule, err
		}
		strength, err := simulate.Calibrate(ctx, tuned, family, before[0].Value, opt)
		return family(strength), err
	}
}
