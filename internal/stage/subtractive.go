package stage

import (
	"odorcode/internal/engine"
	"odorcode/internal/part"
)

// subtractive is the paper's inhibition before it is made binary:
//
//	r_n = max(e_n / mean(e) − A, 0).
type subtractive struct{ inhibition float64 }

var subtractivePart = part.Part{
	Name: "subtractive", Summary: "max(e / mean(e) − A, 0), the paper's inhibition before it is made binary",
	Parameters: []part.Parameter{{Name: "inhibition", Meaning: "subtractive inhibition A", Range: part.NonNegative, Default: part.Is(1)}},
	Make:       func(v part.Values) (any, error) { return subtractive{v.Number("inhibition")}, nil },
}

func (subtractive) Traits() Traits {
	return Traits{Name: "subtractive normalisation", Alike: true, KeepsSilence: true, ScaleFree: true}
}

func (s subtractive) Apply(response, signal []float64) {
	mean := sum(signal) / float64(len(signal))
	rounding := s.inhibition * float64(len(signal)+4) * 0x1p-52 // of the mean, which must not turn a tie into a response
	for n, e := range signal {
		if r := e/mean - s.inhibition; r > rounding { // never the 0/0 of an odor that excites nothing
			response[n] = r
		}
	}
}

func (s subtractive) NewKernel() Kernel {
	var out engine.Batch
	return func(in *engine.Batch, _ *engine.Random) *engine.Batch { return out.Subtract(in, s.inhibition) }
}
