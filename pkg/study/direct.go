package study

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"odorcode/internal/check"
	"odorcode/internal/random"
	"odorcode/pkg/encode"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
	"odorcode/pkg/table"
)

// codes encodes the request's odors, or else each ligand alone at concentration 1.
func (pt *point) codes(ctx context.Context) (rows, error) {
	model, err := pt.model()
	if err != nil {
		return nil, err
	}
	names, odors := pt.plan.odorNames, pt.plan.odors
	if pt.OdorsFile == nil {
		names = pt.Matrix.LigandNames()
		for i := range names {
			odors = append(odors, odor.Odor{{Ligand: i, Concentration: 1}})
		}
	}
	rule, receptors, noise := pt.rule(pt.strength()), pt.Matrix.ReceptorNames(), random.New(pt.seed(), "noise")
	channels, intensities := make([][]string, len(odors)), make([]float64, len(odors))
	for k, o := range odors {
		excitation, err := pt.Matrix.Excite(o)
		if err := check.First(err, ctx.Err()); err != nil {
			return nil, fmt.Errorf("odor %q: %w", names[k], err)
		}
		for n, e := range excitation {
			excitation[n] = receptor.Saturate(e, model.Saturation)
			if model.Receptors.Factors != nil {
				excitation[n] *= model.Receptors.Factors[n]
			}
		}
		model.Noise.Apply(excitation, noise)
		for _, e := range excitation {
			intensities[k] += e
		}
		code := encode.NewCode(len(excitation))
		rule.Encode(code, excitation)
		channels[k] = pick(receptors, code.Channels())
	}
	return rows{
		heading{"odor", "name of the odor", "text"}.text(names...),
		heading{"active", "active channels", "channels"}.numbers(each(channels, func(c []string) float64 { return float64(len(c)) })...),
		table.Lists("channels", channels...).Describe("names of the active channels' receptors", "text"),
		heading{"intensity", "total excitation", "excitation"}.numbers(intensities...),
	}, nil
}

// fit gives the statistics of the matrix, or of each of its receptors.
func (pt *point) fit() (rows, error) {
	s, err := receptor.Fit(pt.Matrix, pt.seed())
	if err != nil {
		return nil, err
	}
	if pt.PerChannel {
		return append(pt.channelColumns(1), xiHeading.numbers(s.Factors...)), nil
	}
	return rows{
		heading{"ligands", "ligands N_L", "ligands"}.numbers(float64(s.Ligands)),
		heading{"receptors", "receptor types N_R", "channels"}.numbers(float64(s.Receptors)),
		heading{"lambda", "sensitivity width λ: the standard deviation of ln S over the positive entries", one}.numbers(s.Lambda),
		heading{"lambda_low", "lower end of the 95% bootstrap interval of λ", one}.numbers(s.LambdaLow),
		heading{"lambda_high", "upper end of that interval", one}.numbers(s.LambdaHigh),
		heading{"positive", "positive entries", "entries"}.numbers(float64(s.Positive)),
		heading{"positive_share", "their share of all entries", one}.numbers(s.PositiveShare),
		heading{"xi-variance", "variation of the receptors var(ξ)/⟨ξ⟩²", one}.numbers(variation(s.Factors)),
		heading{"ks", "Kolmogorov–Smirnov distance from the fitted log-normal", one}.numbers(s.KS),
		heading{"skewness", "skewness of ln S, 0 for a log-normal", one}.numbers(s.Skewness),
		heading{"excess_kurtosis", "excess kurtosis of ln S, 0 for a log-normal", one}.numbers(s.ExcessKurtosis),
	}, nil
}

func variation(factors []float64) float64 {
	mean, variance := stat.PopMeanVariance(factors, nil)
	return variance / (mean * mean)
}
