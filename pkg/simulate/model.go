package simulate

import (
	"errors"
	"fmt"
	"slices"

	"odorcode/internal/check"
	"odorcode/internal/mixture"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// Model is all that comes before the rule. An odor gives linear excitations
// (Eq. 1), which saturate, are multiplied by ξ, and take on noise, in this order.
type Model struct {
	Odors odor.World

	// Receptors is the ensemble from which each odor, or pair of odors, meets a
	// fresh matrix. With Matrix only its Factors count.
	Receptors receptor.Ensemble
	// FixedMatrix has all odors meet the one matrix that Receptors draws for the seed.
	FixedMatrix bool
	// Matrix, unless nil, is the one matrix that all odors meet.
	Matrix *receptor.Matrix

	Saturation float64 // κ of [receptor.Saturate]; 0 is the linear limit
	Noise      encode.Noise
}

func (m Model) oneMatrix() bool { return m.FixedMatrix || m.Matrix != nil }

func (m Model) noisy() bool { return m.Noise != encode.Noise{} }

// Options says how to sample. Only Samples and Seed affect a result.
type Options struct {
	Samples int64 // odors, or pairs of odors: from 1 to 1e13
	Seed    uint64
	Threads int // 0 for all

	// Progress, unless nil, is told the share of the work that is done. It is
	// called often, one call at a time.
	Progress func(fraction float64)
}

const maxSamples = 1e13

// A job is one checked call of an estimator.
type job struct {
	Model
	Options
	name    string
	rules   []encode.Rule
	reaches []reach // one for each rule

	ligands, receptors, words int
	factors                   []float64 // ξ_n, never nil

	pair          *mixture.Pair // nil for single odors
	concentration float64       // if above 0, that of every ligand of a pair

	repeats int   // sniffs of an odor whose noise is to be measured, or 0
	stride  int64 // samples from one such odor to the next

	tallyBytes, resultBytes int // for each rule
}

// newJob checks the arguments that all estimators have.
func newJob(name string, m Model, rules []encode.Rule, opt Options) (j *job, err error) {
	defer blame(&err, "the odor world", m.Odors)
	if m.Odors == nil {
		return nil, errors.New("the model has no odors: the paper's are odor.Uniform(256, 25.6, 1, 1)")
	}
	if m.Matrix != nil {
		m.Receptors = receptor.Ensemble{Receptors: m.Matrix.Receptors(), Factors: m.Receptors.Factors}
	}
	j = &job{Model: m, Options: opt, name: name, ligands: m.Odors.Ligands(), receptors: m.Receptors.Receptors}
	if err := j.validate(); err != nil {
		return nil, err
	}
	j.words, j.factors = (j.receptors+63)/64, m.Receptors.Factors
	if j.factors == nil {
		j.factors = slices.Repeat([]float64{1}, j.receptors)
	}
	return j, j.setRules(rules)
}

func (j *job) validate() error {
	err := check.First(
		check.Between("samples", j.Samples, 1, maxSamples),
		check.That(j.Threads >= 0, "threads", float64(j.Threads), "at least 1, or 0 for all"),
		check.That(j.ligands >= 1, "ligands", float64(j.ligands), "at least 1"),
		j.Receptors.Validate(),
		check.NonNegative("saturation", j.Saturation),
		j.Noise.Validate())
	if err == nil && j.Matrix != nil && j.Matrix.Ligands() != j.ligands {
		return fmt.Errorf("the odors have %d ligands, but the matrix has %d", j.ligands, j.Matrix.Ligands())
	}
	return err
}

func (j *job) setRules(rules []encode.Rule) error {
	excitable := j.excitable()
	for _, rule := range rules {
		rule = byValue(rule)
		if builtIn(rule) || rule == nil {
			if err := encode.Validate(rule, j.receptors); err != nil {
				return err
			}
		}
		rule = simplest(rule, j.receptors)
		j.rules, j.reaches = append(j.rules, rule), append(j.reaches, j.reach(rule, excitable))
	}
	return nil
}

// builtIn reports whether a rule is one of package encode's. A type that embeds
// one of them is not: it may encode in its own way.
func builtIn(rule encode.Rule) bool {
	switch rule.(type) {
	case encode.Global, encode.Fixed, encode.Primacy, encode.Divisive:
		return true
	}
	return false
}

// byValue replaces a pointer to a built-in rule by the rule.
func byValue(rule encode.Rule) encode.Rule {
	switch r := rule.(type) {
	case *encode.Global:
		return pointee(r)
	case *encode.Fixed:
		return pointee(r)
	case *encode.Primacy:
		return pointee(r)
	case *encode.Divisive:
		return pointee(r)
	}
	return rule
}

func pointee[R encode.Rule](rule *R) encode.Rule {
	if rule == nil {
		return nil
	}
	return *rule
}

// simplest returns the paper's rule for those that are it under another name,
// so that they share its speed and its rounding.
func simplest(rule encode.Rule, receptors int) encode.Rule {
	switch r := rule.(type) {
	case encode.Divisive:
		if r.Sigma == 0 {
			return encode.Global{Alpha: min(r.Gain, 1) * float64(receptors)}
		}
	case encode.Global:
		if !slices.ContainsFunc(r.Susceptibility, func(s float64) bool { return s != 1 }) {
			return encode.Global{Alpha: r.Alpha}
		}
	}
	return rule
}

// String describes the job well enough to tell its tallies from another's.
func (j *job) String() string {
	text := fmt.Sprintln(Version, j.name, j.Samples, j.Seed, j.ligands, j.Receptors, j.oneMatrix(), j.Saturation, j.Noise, j.pair)
	for _, rule := range j.rules {
		if text += fmt.Sprintf("%T", rule); builtIn(rule) {
			text += fmt.Sprint(rule)
		}
	}
	return text
}

// blame, when deferred, turns a panic in a user's code into an error.
func blame(err *error, role string, culprit any) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("%s %T panicked: %v", role, culprit, cause)
	}
}
