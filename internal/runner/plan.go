// Package runner turns a request into a table: it spreads the grid, looks points
// up in the cache, shares out the rest, and verifies results. It knows no part and
// no quantity by name.
package runner

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"odorcode/internal/check"
	"odorcode/internal/circuit"
	"odorcode/internal/part"
	"odorcode/internal/quantity"
	"odorcode/pkg/measured"
)

const maxPoints = 100_000

// Request is what a study.Request and a command line both come to.
type Request struct {
	Quantity, Method      string
	Settings              part.Settings
	MatrixFile, OdorsFile *measured.File
	Own                   circuit.Own
}

// A plan is a request that has been checked: its method and its parts are
// settled, its files are read, and its grid is spread out into points.
type plan struct {
	*circuit.Outline
	request  Request
	quantity *quantity.Quantity
	inputs
	points []*point
}

// A point is one combination of a grid, in which every parameter that plays a part has one value.
type point struct {
	part.Settings
	odorCost, ruleCost float64 // as in [circuit.Circuit.Cost]
	steps              int     // of solving and tuning
}

func newPlan(r Request) (*plan, error) {
	q, err := quantity.Named(r.Quantity)
	if err != nil {
		return nil, err
	}
	if err := check.First(circuit.CheckRanges(quantity.Parameters(), r.Settings), r.checkSources(q), q.CheckOptions(r.Settings, r.Method)); err != nil {
		return nil, err
	}
	in, err := r.load()
	if err != nil {
		return nil, err
	}
	switch r.Method {
	case quantity.Approx, quantity.Exact, quantity.Simulate:
		return spread(r, q, r.Method, in)
	case "":
		if q.Direct != nil {
			return spread(r, q, quantity.Direct, in)
		}
		if p, err := spread(r, q, quantity.Exact, in); !errors.Is(err, errors.ErrUnsupported) {
			return p, err
		}
		return spread(r, q, quantity.Simulate, in)
	}
	return nil, fmt.Errorf("--method must be one of approx, exact, simulate, not %q", r.Method)
}

// checkSources refuses what the quantity lacks or has no use for.
func (r Request) checkSources(q *quantity.Quantity) error {
	switch {
	case r.MatrixFile != nil && r.Own.Matrix != nil:
		return errors.New("give either MatrixFile or Matrix")
	case r.OdorsFile != nil && !q.ReadsOdors:
		return fmt.Errorf("a file of odors does not apply to %s", q.Name)
	case q.Direct != nil && r.MatrixFile == nil && r.Own.Matrix == nil:
		return fmt.Errorf("%s needs a matrix", q.Name)
	case q.Direct != nil && (r.Method != "" || circuit.Adjusts(r.Settings)):
		return fmt.Errorf("%s averages over no odors, so it takes no --method, --activity or --tune", q.Name)
	}
	return nil
}

// spread makes the points of a request, and checks every one of them.
func spread(r Request, q *quantity.Quantity, method string, in inputs) (*plan, error) {
	facts := part.Facts{
		Uses: q.Uses, PairSize: q.PairSize, Method: method,
		Simulated: method == quantity.Simulate, Analytic: method == quantity.Approx || method == quantity.Exact,
	}
	o, err := circuit.NewOutline(q.Slots(), r.Settings, facts, r.Own)
	if err != nil {
		return nil, err
	}
	if err := circuit.CheckRanges(o.Parameters, o.Settings); err != nil {
		return nil, err
	}
	if o.Analytic && q.Formula == nil {
		return nil, circuit.Unsupported(method, q.Name)
	} else if o.Analytic {
		if err := o.CheckFormulas(); err != nil {
			return nil, err
		}
	}
	p, size := &plan{Outline: o, request: r, quantity: q, inputs: in}, 1
	for _, param := range p.axes() {
		if size *= max(1, len(o.List(param.Name))); size > maxPoints {
			return nil, fmt.Errorf("the grid has more than %d points: give --%s or another parameter fewer values", maxPoints, param.Name)
		}
	}
	for index := range size {
		if err := p.addPoint(index, size); err != nil {
			return nil, err
		}
	}
	// A default that holds at every point joins the request, so that giving it
	// and leaving it out are the same request.
	for name, first := range p.points[0].Settings {
		if !o.Has(name) && !slices.ContainsFunc(p.points, func(pt *point) bool { return pt.Number(name) != p.points[0].Number(name) }) {
			o.Settings[name] = first
		}
	}
	return p, nil
}

// axes returns the parameters that can span the grid.
func (p *plan) axes() []part.Parameter {
	return slices.DeleteFunc(slices.Clone(p.Parameters), func(param part.Parameter) bool { return param.Kind != part.Grid })
}

// addPoint adds the index-th of the grid's size points.
func (p *plan) addPoint(index, size int) error {
	settings := maps.Clone(p.Settings)
	for _, param := range p.Parameters {
		if values := p.List(param.Name); values != nil && param.Kind == part.Grid {
			size /= len(values)
			settings[param.Name] = []float64{values[index/size%len(values)] + 0} // −0 becomes 0
		}
	}
	c, err := p.Build(settings)
	if err != nil {
		return err
	}
	pt := &point{Settings: c.Settings, steps: c.Steps()}
	if p.points = append(p.points, pt); p.Simulated {
		pt.odorCost, pt.ruleCost = c.Cost()
	} else if p.Analytic {
		return quantity.CheckFormula(c)
	}
	return nil
}
