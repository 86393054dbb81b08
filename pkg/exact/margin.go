package exact

import (
	"math"
	"math/cmplx"

	"odorcode/internal/channels"
	"odorcode/pkg/receptor"
)

// An array is a receptor ensemble with λ > 0, prepared for one computation.
type array struct {
	receptors   float64
	groups      []channels.Group
	logGains    []float64
	sensitivity *sensitivity
	fineness    float64 // divides every step; above 1 only in tests

	// Sums over all channels but one of the most sensitive. Another channel can
	// be swapped for that one without cancellation.
	rest          *curve // of ln φ_S(ξ_m t)
	gain, squares float64
}

func newArray(r receptor.Ensemble, groups []channels.Group) *array {
	a := &array{receptors: float64(r.Receptors), groups: groups, sensitivity: sensitivityFor(r.Lambda), fineness: 1}
	for i, g := range groups {
		a.logGains = append(a.logGains, math.Log(g.Gain))
		a.gain += a.count(i, 0) * g.Gain
		a.squares += a.count(i, 0) * g.Gain * g.Gain
	}
	if len(groups) > 3 {
		a.rest = tabulate(func(u float64) complex128 { return a.addOthers(0, u) })
	}
	return a
}

// count returns the number of channels in group i, less one channel of group without.
func (a *array) count(i, without int) float64 {
	if i == without {
		return float64(a.groups[i].Count - 1)
	}
	return float64(a.groups[i].Count)
}

// addOthers returns Σ ln φ_S(ξ_m t) over all channels but one of the group.
func (a *array) addOthers(group int, u float64) complex128 {
	var sum compensated
	for i, shift := range a.logGains {
		if count := a.count(i, group); count > 0 {
			sum.add(scale(count, a.sensitivity.log(u+shift)))
		}
	}
	return sum.total
}

// others returns the same in a time that does not grow with the number of groups.
func (a *array) others(group int, u float64) complex128 {
	switch {
	case a.rest == nil:
		return a.addOthers(group, u)
	case group == 0:
		return a.rest.at(u).z
	}
	return a.rest.at(u).z + a.sensitivity.log(u+a.logGains[0]) - a.sensitivity.log(u+a.logGains[group])
}

// A margin is what one ligand at unit concentration adds to a channel's
// excitation less its threshold,
//
//	Y = (1 − α/N_R) ξ_n S_n − (α/N_R) Σ_{m≠n} ξ_m S_m,   with 0 < α < N_R.
type margin struct {
	*array
	group             int
	own, inhibition   float64 // the means of the two parts
	inhibitionSquares float64 // the sum of the squared coefficients in the second
	logOwn, logShare  float64
}

func (a *array) margin(group int, alpha float64) *margin {
	share, gain, top := alpha/a.receptors, a.groups[group].Gain, a.groups[0].Gain
	keep := (a.receptors - alpha) / a.receptors
	return &margin{
		array: a, group: group,
		own:               keep * gain,
		inhibition:        share * (a.gain + (top - gain)),
		inhibitionSquares: share * share * (a.squares + (top-gain)*(top+gain)),
		logOwn:            math.Log(keep) + a.logGains[group],
		logShare:          math.Log(share),
	}
}

// log returns ln φ_Y.
func (y *margin) log(u float64) term {
	own, others := y.sensitivity.log(u+y.logOwn), y.others(y.group, u+y.logShare)
	return term{own + cmplx.Conj(others), norm(own) + norm(others)}
}

// change returns φ_Y − 1, which keeps its precision where φ_Y is near 1.
func (y *margin) change(u float64) term {
	log := y.log(u)
	z := expm1(log.z)
	return term{z, norm(z) + log.size*norm(1+z)}
}

// An extent tells where and how fast a characteristic function varies.
type extent struct {
	start float64 // |φ − 1| is below exp(u − start)
	end   float64 // from here on φ is negligible
	band  float64 // the highest frequency in u that is not negligible
}

// extent scans φ_Y^ligands, whose modulus falls steadily.
func (y *margin) extent(ligands float64) extent {
	const step, spread = 0.125, 50 // spread is the band of a Gaussian in t, and more than a log-normal's
	e := extent{start: -math.Log(ligands * (y.own + y.inhibition))}
	e.end = e.start
	for last := y.log(e.end).z; ligands*real(last) > negligible; {
		e.end += step
		next := y.log(e.end).z
		e.band, last = max(e.band, ligands*cmplx.Abs(next-last)/step), next
	}
	e.band = (e.band + spread) * y.fineness
	return e
}
