package encode

import (
	"errors"

	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// Response is what a nose makes of one odor. The code tells what is there, and
// the intensity how much of it.
type Response struct {
	Excitation []float64 // e_n
	Intensity  float64   // Σ e_n
	Code       Code      // a_n
}

// Odor excites the receptors of m with o (Eq. 1) and applies the rule.
func Odor(m *receptor.Matrix, rule Rule, o odor.Odor) (Response, error) {
	if m == nil {
		return Response{}, errors.New("there is no matrix to encode the odor with")
	}
	if err := Validate(rule, m.Receptors()); err != nil {
		return Response{}, err
	}
	excitation, err := m.Excite(o)
	if err != nil {
		return Response{}, err
	}
	code := NewCode(len(excitation))
	rule.Encode(code, excitation)
	return Response{excitation, intensity(excitation), code}, nil
}
