package exact

import "math"

// A term is a complex number, with the size of the numbers that it was made
// from. After cancellation, its rounding error follows that size and not its own.
type term struct {
	z    complex128
	size float64
}

// add adds weight·other.
func (t term) add(weight float64, other term) term {
	return term{t.z + scale(weight, other.z), t.size + weight*other.size}
}

// order is the number of nodes that interpolate a function to full precision
// on a panel of width 1, if it is analytic within π/2 of the real line.
const order = 20

// The Chebyshev nodes on [0, 1], and their barycentric weights.
var nodes, nodeWeights = func() (x, w [order]float64) {
	for i := range order {
		angle := math.Pi * (float64(i) + 0.5) / order
		x[i], w[i] = (1-math.Cos(angle))/2, math.Sin(angle)*float64(1-2*(i%2))
	}
	return x, w
}()

// A curve interpolates a smooth function on panels of equal width, which it
// fills when they are first needed.
type curve struct {
	width  float64
	value  func(panel, node int) term // at width·(panel + nodes[node])
	panels map[int]*[order]term
}

func newCurve(width float64, value func(panel, node int) term) *curve {
	return &curve{width, value, map[int]*[order]term{}}
}

// tabulate returns a curve for a function that is analytic within π/2 of the real line.
func tabulate(f func(u float64) complex128) *curve {
	return newCurve(1, func(panel, node int) term { return term{z: f(float64(panel) + nodes[node])} })
}

func (c *curve) at(u float64) term {
	k := math.Floor(u / c.width)
	values := c.panels[int(k)]
	if values == nil {
		values = new([order]term)
		for i := range values {
			values[i] = c.value(int(k), i)
		}
		c.panels[int(k)] = values
	}
	x, sum, total := u/c.width-k, term{}, 0.0
	for i, node := range &nodes {
		if x == node {
			return values[i]
		}
		w := nodeWeights[i] / (x - node)
		sum, total = sum.add(w, values[i]), total+w
	}
	return term{}.add(1/total, sum)
}
