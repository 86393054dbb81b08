package odor

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"odorcode/internal/check"
)

// FixedSize returns a world in which every odor has exactly size ligands, all
// equally likely, at log-normal concentrations.
func FixedSize(ligands, size int, mean, stdDev float64) (World, error) {
	concentration, err := newLogNormal(mean, stdDev)
	if err := check.First(checkSize(ligands, float64(size)), err); err != nil {
		return nil, err
	}
	return fixedSize{ligands, size, concentration}, nil
}

type fixedSize struct {
	ligands, size int
	concentration logNormal
}

func (w fixedSize) Ligands() int { return w.ligands }

func (w fixedSize) Sample(dst Odor, r *rand.Rand) Odor {
	start := len(dst)
	if 4*w.size > w.ligands {
		dst = w.scan(dst, r)
	} else {
		dst = w.redraw(dst, r)
	}
	for k := start; k < len(dst); k++ {
		dst[k].Concentration = w.concentration.draw(r)
	}
	return dst
}

// scan picks a dense odor's ligands by visiting each once.
func (w fixedSize) scan(dst Odor, r *rand.Rand) Odor {
	for i, missing := 0, w.size; missing > 0; i++ {
		if r.IntN(w.ligands-i) < missing {
			dst = append(dst, Component{Ligand: i})
			missing--
		}
	}
	return dst
}

// redraw picks a sparse odor's ligands at random, and replaces the repeats.
func (w fixedSize) redraw(dst Odor, r *rand.Rand) Odor {
	for start := len(dst); len(dst) < start+w.size; {
		for len(dst) < start+w.size {
			dst = append(dst, Component{Ligand: r.IntN(w.ligands)})
		}
		slices.SortFunc(dst[start:], func(a, b Component) int { return cmp.Compare(a.Ligand, b.Ligand) })
		dst = dst[:start+len(slices.Compact(dst[start:]))]
	}
	return dst
}
