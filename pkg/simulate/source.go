package simulate

import (
	"context"
	"math/rand/v2"

	"odorcode/internal/engine"
	"odorcode/internal/mixture"
	"odorcode/internal/part"
	"odorcode/internal/random"
	"odorcode/internal/stage"
	"odorcode/pkg/odor"
)

// The engine's blocks are numbered from one of these on, or from their sum.
const (
	secondOdors   = 1 << 61 // the partners of independent odors
	trainingOdors = 1 << 62
)

// A source is a job's engine, with the matrix that it holds.
type source struct {
	*job
	engine *engine.Engine
	matrix *engine.Matrix
	offset uint64      // of the blocks
	stages stage.Chain // what the engine leaves of the job's chain

	// A pair is either three parts, the last of which has this weight, or, with
	// twoDraws, two samples of the engine.
	weight   float64
	twoDraws bool
}

func (j *job) open(ctx context.Context) (*source, error) {
	s := &source{job: j, weight: 1}
	if j.Training {
		s.offset = trainingOdors
	}
	config := engine.Config{Receptors: j.Receptors.Receptors, Lambda: j.Receptors.Lambda, Binding: stage.Model(j.Model).Binding(), Seed: j.Seed}
	if config.Factors, s.stages = j.chain.CutFactors(); !j.chain.OfReceptors() {
		config.Widest = j.chain.Widest()
	}
	var err error
	if config.Odors, err = s.odors(ctx); err != nil {
		return nil, err
	}
	if j.Matrix != nil {
		s.matrix, err = j.givenMatrix(ctx)
	} else if j.FixedMatrix {
		s.matrix, err = engine.DrawMatrix(j.ligands, config.Receptors, config.Lambda, config.Binding, j.Seed)
	}
	if err != nil {
		return nil, err
	}
	config.Matrix = s.matrix
	s.engine, err = engine.New(config)
	return s, err
}

func (j *job) givenMatrix(ctx context.Context) (*engine.Matrix, error) {
	m, err := stage.Model(j.Model).Sensitivities(j.ligands, j.Seed)
	if err != nil {
		return nil, err
	}
	return engine.NewMatrix(ctx, m.Ligands(), m.Receptors(), m.Row)
}

// load readies the matrix for so many blocks, and returns how many of them a
// thread should take at a time.
func (s *source) load(ctx context.Context, blocks int64, threads int) (span int64, err error) {
	if s.matrix == nil {
		return 1, nil
	}
	if s.twoDraws { // each thread has two of the engine's workers
		blocks, threads = 2*blocks, 2*threads
	}
	span = s.engine.Span(blocks, threads)
	return span, s.matrix.Load(ctx, s.threads(), span > 1)
}

func (s *source) close() {
	if s.matrix != nil {
		s.matrix.Close()
	}
}

// odors lets the engine draw the odors where it can, and else calls the world's Sample.
func (s *source) odors(ctx context.Context) (engine.Odors, error) {
	if p := s.pair; s.concentration > 0 {
		if p.Dilution > 0 {
			s.weight = float64(p.Shared) / p.Dilution
		}
		return engine.Distinct{Sizes: []int{p.Shared, p.First, p.Second}}, nil
	}
	related := s.pair != nil && s.pair.Ligands() > 0
	if can, _ := part.Can[part.WorldAbilities](s.Odors); can.Odors != nil && !related {
		if odors := s.inTurns(can.Odors()); odors != nil {
			s.twoDraws = s.pair != nil
			return odors, nil
		}
	}
	custom := engine.Custom{Ligands: s.Odors.Ligands(), Parts: 1, NewDraw: s.newDraw(ctx)}
	if s.pair != nil {
		custom.Parts = 3
	}
	var err error
	custom.Size, err = s.typicalSize(ctx)
	return custom, err
}

// inTurns makes the engine's odors into those of the job's worlds, or returns nil if it cannot.
func (s *source) inTurns(odors engine.Odors) engine.Odors {
	if s.worlds == nil || odors == nil {
		return odors
	}
	settled := engine.Settled{Of: odors, First: func(block uint64) int { return s.turn(block, 0) }}
	for _, w := range s.worlds {
		world, ok := w.(part.SettledWorld)
		if !ok || !s.oneMatrix() {
			return nil
		}
		of, turn := world.Settlement()
		if of != s.Odors {
			return nil
		}
		settled.Turns = append(settled.Turns, turn)
	}
	return settled
}

// turn tells which of the job's worlds a sample of one of the engine's blocks is from.
func (s *source) turn(block uint64, index int) int {
	return int(((block-s.offset)*uint64(s.engine.BlockSize()) + uint64(index)) % uint64(max(1, len(s.worlds))))
}

// typicalSize gauges the ligands in a sample, from odors that no seed affects.
func (s *source) typicalSize(ctx context.Context) (float64, error) {
	const samples = 4
	sampler, r, size := mixture.NewSampler(ctx, s.Odors), random.New(0, "size"), 0
	for range samples {
		parts, err := s.sample(sampler, r)
		if err != nil {
			return 0, err
		}
		size += len(parts[0]) + len(parts[1]) + len(parts[2])
	}
	return float64(size) / samples, nil
}

func (s *source) sample(sampler *mixture.Sampler, r *rand.Rand) (parts [3]odor.Odor, err error) {
	if s.pair != nil {
		return sampler.Pair(*s.pair, r)
	}
	parts[0], err = sampler.Odor(r)
	return parts, err
}

func (s *source) newDraw(ctx context.Context) func() func(*engine.Sample, *rand.Rand) error {
	return func() func(*engine.Sample, *rand.Rand) error {
		samplers := []*mixture.Sampler{mixture.NewSampler(ctx, s.Odors)}
		for k, world := range s.worlds {
			samplers = append(samplers[:k], mixture.NewSampler(ctx, world))
		}
		return func(dst *engine.Sample, r *rand.Rand) error {
			parts, err := s.sample(samplers[s.turn(dst.Block, dst.Index)], r)
			for part, o := range parts {
				for _, c := range o {
					dst.Add(part, c.Ligand, c.Concentration)
				}
			}
			return err
		}
	}
}
