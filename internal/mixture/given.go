package mixture

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"

	"odorcode/internal/part"
	"odorcode/internal/random"
	"odorcode/pkg/odor"
)

// Given returns the world of those odors of w that lack a ligand, and the world of those that have it.
func Given(ctx context.Context, w odor.World, ligand int) (worlds [2]odor.World, err error) {
	can, _ := part.Can[part.WorldAbilities](w)
	for k, present := range []bool{false, true} {
		if can.Given != nil {
			worlds[k], _ = can.Given(ligand, present).(odor.World)
		} else if worlds[k], err = sifted(ctx, sieve{w, ligand, present}); err != nil {
			return worlds, err
		}
		if worlds[k] == nil {
			return worlds, fmt.Errorf("ligand %d cannot be a target, since %s odor of this world has it", ligand+1, [...]string{"every", "no"}[k])
		}
	}
	return worlds, nil
}

// A sieve draws from a world until an odor has the ligand, or lacks it.
type sieve struct {
	odor.World
	ligand  int
	present bool
}

func (s sieve) passes(o odor.Odor) bool {
	return s.present == slices.ContainsFunc(o, func(c odor.Component) bool { return c.Ligand == s.ligand && c.Concentration > 0 })
}

func (s sieve) Sample(dst odor.Odor, r *rand.Rand) odor.Odor {
	for {
		if drawn := s.World.Sample(dst, r); s.passes(drawn[len(dst):]) {
			return drawn
		}
	}
}

// sifted returns the sieve, or nil if next to no odor passes it.
func sifted(ctx context.Context, s sieve) (odor.World, error) {
	const tries = 100_000
	sampler, r := NewSampler(ctx, s.World), random.New(0, "sieve")
	for range tries {
		if o, err := sampler.Odor(r); err != nil || s.passes(o) {
			return s, err
		}
	}
	return nil, nil
}
