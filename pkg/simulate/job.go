package simulate

import (
	"errors"
	"fmt"
	"reflect"

	"odorcode/internal/check"
	"odorcode/internal/mixture"
	"odorcode/internal/part"
	"odorcode/internal/stage"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
)

const maxSamples = 1e13

// A job is one checked call of an estimator.
type job struct {
	Model
	Options
	name   string
	chain  stage.Chain
	noisy  bool
	rules  []rule
	limits []codeLimits // one for each rule

	ligands, channels, words int

	// What a sample is: an odor of the model's world, unless these say otherwise.
	pair          *mixture.Pair
	concentration float64      // if above 0, that of every ligand of a pair
	worlds        []odor.World // take turns
	sniffs        int          // of a sample

	repeats int   // sniffs of an odor whose noise is to be measured, or 0
	stride  int64 // samples from one such odor to the next

	tallyBytes, resultBytes int // for each rule
}

// A rule comes with what it says of itself, which for a user's is nothing.
type rule struct {
	encode.Rule
	part.RuleAbilities
	builtIn bool
}

// newJob checks the arguments that all estimators have.
func newJob(name string, m Model, rules []encode.Rule, opt Options) (j *job, err error) {
	defer check.Blame(&err, "the odor world", m.Odors)
	if m.Odors == nil {
		return nil, errors.New("the model has no odors: the paper's are odor.Uniform(256, 25.6, 1, 1)")
	}
	m.Receptors = stage.Model(m).Array()
	j = &job{Model: m, Options: opt, name: name, ligands: m.Odors.Ligands(), sniffs: 1}
	j.chain, err = stage.Model(m).Chain()
	if err := check.First(j.validate(), err); err != nil {
		return nil, err
	}
	j.channels, j.noisy = j.chain.Channels(), j.chain.Noisy()
	j.words = (j.channels + 63) / 64
	return j, j.setRules(rules)
}

func (j *job) validate() error {
	err := check.First(
		check.Between("samples", j.Samples, 1, maxSamples),
		check.That(j.Threads >= 0, "threads", float64(j.Threads), "at least 1, or 0 for all"),
		check.That(j.ligands >= 1, "ligands", float64(j.ligands), "at least 1"))
	if err == nil && j.Matrix != nil && j.Matrix.Ligands() != j.ligands {
		return fmt.Errorf("the odors have %d ligands, but the matrix has %d", j.ligands, j.Matrix.Ligands())
	}
	return err
}

func (j *job) setRules(rules []encode.Rule) error {
	excitable := j.excitable()
	for _, given := range rules {
		if v := reflect.ValueOf(given); v.Kind() == reflect.Pointer && v.IsNil() {
			given = nil
		}
		r := rule{Rule: given}
		if r.RuleAbilities, r.builtIn = part.Can[part.RuleAbilities](given); r.builtIn || given == nil {
			if err := encode.Validate(given, j.channels); err != nil {
				return err
			}
		}
		j.rules, j.limits = append(j.rules, r), append(j.limits, j.limitsOf(r, excitable))
	}
	return nil
}

// String describes the job well enough to tell its tallies from another's.
func (j *job) String() string {
	text := fmt.Sprintln(Version, j.name, j.Samples, j.Seed, j.ligands, j.Receptors, j.oneMatrix(), j.Saturation, j.Noise, j.pair, j.channels)
	for _, r := range j.rules {
		if text += fmt.Sprintf("%T", r.Rule); r.builtIn {
			text += fmt.Sprint(r.Rule)
		}
	}
	return text
}
