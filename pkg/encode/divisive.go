package encode

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"odorcode/internal/check"
	"odorcode/internal/engine"
	"odorcode/internal/paper"
	"odorcode/internal/part"
)

// Divisive is the normalisation of Olsen, Bhandawat and Wilson (2010). A
// channel is active when its response
//
//	r_n = e_n^1.5 / (e_n^1.5 + σ^1.5 + (m Σ e)^1.5)
//
// is above ½. With σ = 0 this is [Global] at α = m N_R.
type Divisive struct {
	Sigma float64 // σ, the excitation that gives half the response without inhibition
	Gain  float64 // m, the strength of inhibition
}

// Encode implements [Rule].
func (d Divisive) Encode(code Code, excitation []float64) {
	setAbove(code, excitation, d.threshold(d.Gain*intensity(excitation)*tie(excitation)))
}

// threshold returns the excitation whose response is ½, for an inhibition m Σe.
func (d Divisive) threshold(inhibition float64) float64 {
	threshold := max(d.Sigma, inhibition)
	if low := min(d.Sigma, inhibition); low > 0 {
		ratio := low / threshold
		root := math.Cbrt(1 + float64(ratio*math.Sqrt(ratio)))
		threshold *= root * root
	}
	return threshold
}

func (d Divisive) validate(int) error {
	return check.First(check.NonNegative("sigma", d.Sigma), check.NonNegative("gain", d.Gain))
}

var divisivePart = part.Part{
	Name: "divisive", Summary: "the response of Olsen et al. (2010) passes ½, which is when e^1.5 > σ^1.5 + (m Σe)^1.5",
	Strength: "gain", Abilities: part.Of(Divisive.abilities),
	Parameters: []part.Parameter{
		{Name: "gain", Meaning: "gain of inhibition m", Range: part.NonNegative,
			Default: part.From("1.4 over the channels", func(v part.Values) float64 { return paper.Alpha / float64(v.Inputs) })},
		{Name: "sigma", Meaning: "half-maximal excitation σ", Unit: part.Excitation, Range: part.NonNegative, Default: part.Is(0)},
	},
	Make: func(v part.Values) (any, error) { return Divisive{v.Number("sigma"), v.Number("gain")}, nil },
}

func (d Divisive) abilities() part.RuleAbilities {
	a := part.RuleAbilities{
		Alike: true, NeedsInput: true, ScaleFree: d.Sigma == 0,
		Inhibition:   func(channels int) float64 { return min(d.Gain, 1) * float64(channels) },
		WithStrength: func(gain float64) any { return Divisive{d.Sigma, gain} },
		Threshold: func(signal, slopes []float64) float64 {
			inhibition := d.Gain * floats.Sum(signal)
			level := math.Pow(math.Pow(d.Sigma, 1.5)+math.Pow(inhibition, 1.5), 1/1.5)
			fill(slopes, d.Gain*math.Sqrt(inhibition/level))
			return level
		},
	}
	if d.Sigma == 0 { // it is then the paper's rule
		a.Kernel = func(b *engine.Batch) []uint64 { return b.Codes(a.Inhibition(len(b.Row(0)))) }
	} else {
		threshold, exact := func(intensity float64) float64 { return d.threshold(d.Gain * intensity) }, encoder(d)
		a.Kernel = func(b *engine.Batch) []uint64 { return b.AboveEach(threshold, exact) }
	}
	return a
}
