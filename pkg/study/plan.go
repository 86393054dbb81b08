package study

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"odorcode/internal/check"
	"odorcode/pkg/encode"
)

const maxPoints = 100_000

// A plan is a request that has been checked: its method and its choices are
// settled, its files are read, and its grid is spread out into points.
type plan struct {
	Request
	inputs
	points []*point
	unused []string // warnings of parameters that were given and play no part
}

func newPlan(r Request) (*plan, error) {
	if err := r.checkValues(); err != nil {
		return nil, err
	}
	if err := check.First(r.choose(), r.checkRuleParameters(), r.checkQuantity(), r.checkSources()); err != nil {
		return nil, err
	}
	in, err := r.load()
	if err != nil {
		return nil, err
	}
	if r.Method != "" {
		return spread(r, in)
	}
	p, err := spread(r.By(Exact), in)
	if errors.Is(err, errors.ErrUnsupported) {
		return spread(r.By(Simulate), in)
	}
	return p, err
}

// spread makes the points of a request, and checks every one of them.
func spread(r Request, in inputs) (*plan, error) {
	p := &plan{Request: r, inputs: in}
	used := p.dropUnused()
	size := 1
	for _, param := range used {
		if size *= max(1, len(*param.field(&p.Request))); size > maxPoints {
			return nil, fmt.Errorf("the grid has more than %d points: give --%s or another parameter fewer values", maxPoints, param.name)
		}
	}
	for index := range size {
		pt := p.point(used, index, size)
		if err := pt.check(); err != nil {
			return nil, err
		}
		p.points = append(p.points, pt)
	}
	// A default that holds at every point joins the request, so that giving it
	// and leaving it out are the same request.
	for _, param := range used {
		first := *param.field(&p.points[0].Request)
		varies := slices.ContainsFunc(p.points, func(pt *point) bool { return pt.get(param) != first.value() })
		if values := param.field(&p.Request); *values == nil && !varies {
			*values = first
		}
	}
	return p, nil
}

// dropUnused clears the parameters that play no part, and returns the others.
func (p *plan) dropUnused() (used []parameter) {
	given := *p
	for _, param := range parameters {
		values := param.field(&p.Request)
		if param.applies(&given) {
			used = append(used, param)
		} else if *values != nil {
			*values = nil
			p.unused = append(p.unused, fmt.Sprintf("--%s is ignored: it plays no part in this %s (method %s)", param.name, p.Quantity, p.Method))
		}
	}
	return used
}

// point returns the index-th of the grid's size points.
func (p *plan) point(used []parameter, index, size int) *point {
	pt := &point{Request: p.Request, plan: p}
	for _, param := range used {
		values := param.field(&pt.Request)
		if n := len(*values); n > 0 {
			size /= n
			*values = Values{(*values)[index/size%n] + 0} // −0 becomes 0
		} else if param.fallback != nil {
			*values = Values{param.fallback(pt)}
		}
	}
	return pt
}

func (r *Request) checkValues() error {
	for _, param := range parameters {
		values := *param.field(r)
		if values != nil && len(values) == 0 {
			return fmt.Errorf("--%s has no values", param.name)
		}
		for _, x := range values {
			if err := param.valid(param.name, x); err != nil {
				return err
			}
		}
	}
	return check.Between("draws", r.Draws, 0, 1e6)
}

// own stands for a user's rule or world in a request's description.
const own = "own"

// choose fills in the named choices, and checks their spelling.
func (r *Request) choose() error {
	concentrations := []string{"lognormal", "exponential", "constant"}
	if r.Concentrations == "" && (r.Quantity == Target || r.Quantity == Overlap) {
		r.Concentrations = "constant"
	}
	if r.OwnRule != nil && r.Rule != "" || r.OwnWorld != nil && (r.World != "" || r.Classes != nil) {
		return errors.New("OwnRule takes the place of Rule, and OwnWorld that of World and Classes: give one of each")
	}
	err := check.First(
		oneOf("rule", &r.Rule, "global", "fixed", "primacy", "divisive"),
		oneOf("world", &r.World, "independent", "fixed-size", "zipf", "blends"),
		oneOf("concentrations", &r.Concentrations, concentrations...))
	if r.Method != "" {
		err = check.First(err, oneOf("method", &r.Method, Approx, Exact, Simulate))
	}
	if r.Tune != "" || r.Quantity == Tuning || r.Quantity == Optimum {
		err = check.First(err, oneOf("tune", &r.Tune, r.Quantity.tunings()...))
	}
	if r.OwnRule != nil {
		r.Rule = own
	}
	if r.OwnWorld != nil {
		r.World = own
	}
	return err
}

// oneOf requires a choice to be among the options, and makes an empty one the first.
func oneOf[S ~string](name string, choice *S, options ...S) error {
	if *choice == "" {
		*choice = options[0]
	}
	if slices.Contains(options, *choice) {
		return nil
	}
	return fmt.Errorf("--%s must be one of %s, not %q", name, strings.Trim(fmt.Sprint(options), "[]"), *choice)
}

func (q Quantity) tunings() []string {
	all := []string{"factors", "susceptibilities", "information", "discrimination"}
	switch q {
	case Tuning:
		return all[:2]
	case Optimum:
		return all[2:]
	}
	return all
}

// checkRuleParameters refuses a parameter of one rule or world that is given
// with another, since the user then most likely forgot to choose it.
func (r *Request) checkRuleParameters() error {
	for _, c := range []struct {
		name, kind, owner, chosen string
		given, solved             bool
	}{
		{"alpha", "rule", "global", r.Rule, r.Alpha != nil, true},
		{"threshold", "rule", "fixed", r.Rule, r.Threshold != nil, true},
		{"winners", "rule", "primacy", r.Rule, r.Winners != nil, true},
		{"gain", "rule", "divisive", r.Rule, r.Gain != nil, true},
		{"sigma", "rule", "divisive", r.Rule, r.Sigma != nil, false},
		{"susceptibility", "rule", "global", r.Rule, r.Susceptibility != nil, false},
		{"tune susceptibilities", "rule", "global", r.Rule, r.Tune == "susceptibilities", false},
		{"exponent", "world", "zipf", r.World, r.Exponent != nil, false},
		{"sources", "world", "blends", r.World, r.Sources != nil, false},
	} {
		switch {
		case c.given && c.chosen != c.owner:
			return fmt.Errorf("--%s belongs to --%s %s, but the %s is %s", c.name, c.kind, c.owner, c.kind, c.chosen)
		case c.given && c.solved && r.Activity != nil:
			return fmt.Errorf("--activity takes the place of --%s: give one of them", c.name)
		}
	}
	if r.Activity != nil && r.OwnRule != nil {
		return errors.New("--activity cannot adjust a rule of your own: use simulate.Calibrate")
	}
	if r.Susceptibility != nil && r.Tune == "susceptibilities" {
		return errors.New("--tune susceptibilities takes the place of --susceptibility: give one of them")
	}
	return nil
}

// checkQuantity refuses what the quantity has no use for, and settles the
// method of those that have only one.
func (r *Request) checkQuantity() error {
	_, simulated := estimators[r.Quantity]
	switch r.Quantity {
	case Codes, Fit:
		if r.MatrixFile == nil && r.Matrix == nil {
			return fmt.Errorf("%s needs a matrix", r.Quantity)
		}
		if r.Method != "" || r.Activity != nil || r.Tune != "" {
			return fmt.Errorf("%s averages over no odors, so it takes no --method, --activity or --tune", r.Quantity)
		}
		r.Method = direct
	case Tuning, Optimum, Sensitivities:
	default:
		if !simulated {
			return fmt.Errorf("there is no quantity %q: use a constant such as study.Activity", r.Quantity)
		}
	}
	if r.Quantity == Sensitivities || r.Tune == "information" || r.Tune == "discrimination" {
		r.FixedMatrix = true
	}
	if r.Quantity == Sensitivities && r.Tune == "susceptibilities" {
		return errors.New("--tune susceptibilities leaves the matrix as it is: the command tune lists them, for --susceptibility")
	}
	if r.PerChannel && r.Quantity != Activity && r.Quantity != Excitations && r.Quantity != Fit {
		return fmt.Errorf("--per-channel applies to activity, excitations and fit, not to %s", r.Quantity)
	}
	if r.OdorsFile != nil && r.Quantity != Codes {
		return fmt.Errorf("a file of odors applies to encode, not to %s", r.Quantity)
	}
	if r.AsPublished && r.Method != Approx && r.Quantity != Target {
		return errors.New("--as-published applies to target, and otherwise needs --method approx")
	}
	if r.Draws > 0 && (r.PerChannel || r.Draws < 2) {
		return errors.New("--draws must be at least 2, and cannot go with --per-channel")
	}
	return nil
}

// checkSources refuses two sources for the same thing.
func (r *Request) checkSources() error {
	if r.MatrixFile != nil && r.Matrix != nil {
		return errors.New("give either MatrixFile or Matrix")
	}
	if r.Classes != nil && (r.World != "independent" || r.Concentrations == "exponential") {
		return errors.New("give either Classes or World and Concentrations")
	}
	if r.MatrixFile != nil || r.Matrix != nil {
		r.FixedMatrix = false // it is fixed anyway
	}
	return nil
}

// check reports why the point cannot be computed, without computing it.
func (pt *point) check() error {
	if pt.Quantity == Fit {
		return nil
	}
	if err := pt.checkShape(); err != nil {
		return err
	}
	model, err := pt.model()
	if err != nil {
		return err
	}
	if err := encode.Validate(pt.rule(pt.strength()), model.Receptors.Receptors); err != nil {
		return err
	}
	switch {
	case pt.Method == Approx || pt.Method == Exact:
		return pt.checkAnalytic(model.Receptors)
	case pt.Draws > 0:
		return errors.New("--draws needs --method approx or exact: to simulate several arrays, give --seed several values")
	}
	return nil
}
