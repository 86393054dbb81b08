package stage

import (
	"math"
	"math/rand/v2"
	"testing"

	"odorcode/internal/part"
	"odorcode/internal/testkit"
	"odorcode/pkg/encode"
)

// made returns what a part makes of some settings, for a signal of so many channels.
func made(t *testing.T, p part.Part, inputs int, seed uint64, settings map[string]float64) encode.Stage {
	t.Helper()
	v := part.Values{Settings: part.Settings{}, Inputs: inputs, Seed: seed}
	for name, x := range settings {
		v.Settings[name] = []float64{x}
	}
	s, err := p.Make(v)
	if err != nil {
		t.Fatal(err)
	}
	return s.(encode.Stage)
}

func respond(s encode.Stage, signal ...float64) []float64 {
	width, _ := Width(s, len(signal))
	response := make([]float64, width)
	s.Apply(response, signal)
	return response
}

func wantResponse(t *testing.T, s encode.Stage, signal []float64, want ...float64) {
	t.Helper()
	for n, got := range respond(s, signal...) {
		testkit.WantNearRelative(t, signal, got, want[n], 1e-13)
	}
}

// someSignal has zeros among its log-normal values.
func someSignal(r *rand.Rand, channels int) []float64 {
	signal := make([]float64, channels)
	for n := range signal {
		signal[n] = math.Exp(r.NormFloat64()) * float64(min(1, r.IntN(4)))
	}
	return signal
}
