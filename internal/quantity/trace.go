package quantity

import (
	"context"
	"fmt"
	"slices"

	"odorcode/internal/check"
	"odorcode/internal/circuit"
	"odorcode/internal/mixture"
	"odorcode/internal/part"
	"odorcode/internal/random"
	"odorcode/internal/stage"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/table"
)

var trace = Quantity{
	Part: part.Part{Name: "trace", Summary: "One odor's signal at every stage of the circuit", OneMatrix: true, Check: func(v part.Values) error {
		return check.That(v.Number("ligands") <= 1e6, "ligands", v.Number("ligands"), "at most 1000000 for a trace, which lists them all")
	}},
	Examples: []string{"--receptors 8 --ligands 12 --size 3", "--receptors 50 --normalize divisive --cells 2000 --rule primacy --winners 100 --out fly.arrow"},
	Columns:  "`stage`, `channel`, `name`, `signal`",
	Uses:     part.Everything, OfOneArray: true,
	Simulate: func(ctx context.Context, p Pass) (all []Rows, err error) {
		n, err := newNose(p.Circuit)
		if err != nil {
			return nil, err
		}
		o, err := someOdor(ctx, p.Circuit)
		if err != nil {
			return nil, err
		}
		for _, n.rule = range p.Rules {
			n.noise = random.New(p.Seed, "noise")
			code, err := n.sniff(o)
			if err != nil {
				return nil, err
			}
			all = append(all, traceRows(p.Circuit, n, o, code))
		}
		return all, nil
	},
}

// someOdor returns the seed's first odor that is not empty, if the world has any.
func someOdor(ctx context.Context, c *circuit.Circuit) (o odor.Odor, err error) {
	sampler, r := mixture.NewSampler(ctx, c.Model.Odors), random.New(c.Seed, "trace")
	for try := 0; try < 1000 && len(o) == 0 && err == nil; try++ {
		o, err = sampler.Odor(r)
	}
	return o, err
}

func traceRows(c *circuit.Circuit, n nose, o odor.Odor, code encode.Code) Rows {
	var stages, names []string
	var channels, signals []float64
	add := func(stage string, signal []float64, named []string) {
		for k, again := 2, stage; slices.Contains(stages, stage); k++ {
			stage = fmt.Sprint(again, " ", k)
		}
		if !c.Measured || len(named) != len(signal) {
			named = make([]string, len(signal))
		}
		stages, names = append(stages, slices.Repeat([]string{stage}, len(signal))...), append(names, named...)
		channels, signals = append(channels, sequence(len(signal), func(k int) int { return k + 1 })...), append(signals, signal...)
	}
	concentrations := make([]float64, n.matrix.Ligands())
	for _, component := range o {
		concentrations[component.Ligand] = component.Concentration
	}
	add("odor", concentrations, n.matrix.LigandNames())
	receptors := n.matrix.ReceptorNames()[:c.Model.Receptors.Receptors]
	add("excitation", n.Signals[0][:len(receptors)], receptors)
	for k, s := range n.Stages {
		add(stage.TraitsOf(s).Name, n.Signals[k+1], receptors)
	}
	active := make([]float64, n.Channels())
	for _, channel := range code.Channels() {
		active[channel] = 1
	}
	add("code", active, c.ChannelNames())
	return Rows{
		heading{"stage", "stage of the circuit", "text"}.text(table.Index, stages...),
		heading{"channel", "ligand or channel, counted from 1", one}.numbers(table.Index, channels...),
		heading{"name", "name of the ligand or receptor", "text"}.text(table.Index, names...),
		heading{"signal", "concentration, graded signal or activity", "that of the stage"}.numbers(table.Value, signals...),
	}
}
