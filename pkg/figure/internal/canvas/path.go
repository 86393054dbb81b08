package canvas

import (
	"math"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot/vg"
)

// A segment is a step of a path, named as in SVG: M, L, Q, C or Z.
type segment struct {
	op     byte
	points []gg.Point
}

type path []segment

func apply(m gg.Matrix, pt vg.Point) gg.Point {
	x, y := m.TransformPoint(pt.X.Points(), pt.Y.Points())
	return gg.Point{X: x, Y: y}
}

// near is false of a point that is not a number, or absurdly far from the page.
func near(pt gg.Point) bool { return math.Abs(pt.X) < 1e6 && math.Abs(pt.Y) < 1e6 }

// convert puts p on the page and turns its arcs into curves. A path with a
// point that is not near comes back empty.
func convert(p vg.Path, m gg.Matrix) path {
	out := make(path, 0, len(p))
	valid := true
	add := func(op byte, points ...vg.Point) {
		if len(out) == 0 && op == 'L' {
			op = 'M'
		}
		s := segment{op: op, points: make([]gg.Point, len(points))}
		for i, pt := range points {
			s.points[i] = apply(m, pt)
			valid = valid && near(s.points[i])
		}
		out = append(out, s)
	}
	for _, c := range p {
		switch {
		case c.Type == vg.MoveComp:
			add('M', c.Pos)
		case c.Type == vg.LineComp:
			add('L', c.Pos)
		case c.Type == vg.ArcComp:
			arc(c, add)
		case c.Type == vg.CloseComp:
			add('Z')
		case len(c.Control) == 1:
			add('Q', c.Control[0], c.Pos)
		default:
			add('C', c.Control[0], c.Control[1], c.Pos)
		}
	}
	if !valid {
		return nil
	}
	return out
}

// arc adds c as four cubic curves.
func arc(c vg.PathComp, add func(op byte, points ...vg.Point)) {
	step := c.Angle / 4
	handle := 4.0 / 3 * math.Tan(step/4)
	at := func(angle, tangent float64) vg.Point {
		sin, cos := math.Sincos(angle)
		return c.Pos.Add(vg.Point{X: vg.Length(cos - tangent*sin), Y: vg.Length(sin + tangent*cos)}.Scale(c.Radius))
	}
	add('L', at(c.Start, 0))
	for i := range 4 {
		from := c.Start + float64(i)*step
		add('C', at(from, handle), at(from+step, -handle), at(from+step, 0))
	}
}
