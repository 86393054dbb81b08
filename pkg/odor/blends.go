package odor

import (
	"math/rand/v2"
	"slices"

	"odorcode/internal/check"
)

// Blends returns a world of correlated ligands. The ligands are divided evenly
// among sources, and an odor is a blend of a few of these: each source is
// present independently, and gives all its ligands one log-normal concentration.
//
// A single ligand has the same statistics as in [Uniform], so that only the
// correlations differ. With as many sources as ligands there are none.
func Blends(ligands, sources int, size, mean, stdDev float64) (World, error) {
	if err := check.First(checkSize(ligands, size), check.Between("sources", sources, 1, ligands)); err != nil {
		return nil, err
	}
	env, err := NewEnvironment(Class{sources, size / float64(ligands), mean, stdDev})
	if err != nil {
		return nil, err
	}
	return blends{ligands, env}, nil
}

type blends struct {
	ligands int
	sources *Environment
}

func (w blends) Ligands() int { return w.ligands }

func (w blends) Sample(dst Odor, r *rand.Rand) Odor {
	start, n := len(dst), w.sources.Ligands()
	dst = w.sources.Sample(dst, r) // dst holds the sources until their ligands follow
	present := dst[start:]
	for _, source := range present {
		for i := source.Ligand * w.ligands / n; i < (source.Ligand+1)*w.ligands/n; i++ {
			dst = append(dst, Component{i, source.Concentration})
		}
	}
	return slices.Delete(dst, start, start+len(present))
}
