package study_test

import (
	"errors"
	"io/fs"
	"path/filepath"
	"testing"

	"odorcode/internal/compare"
	"odorcode/pkg/measured"
	"odorcode/pkg/study"
	"odorcode/pkg/table"
)

const pinned = "testdata/pinned"

// The cache trusts a method's version. So when a change moves any of these
// values, that version must rise. The test then writes the new file, and fails once.
func TestValuesArePinnedToTheirAlgorithmVersion(t *testing.T) {
	matrix, few := &measured.File{Path: filepath.Join(pinned, "synthetic.csv")}, V{2000}
	requests := map[string]R{
		"counts":      {Quantity: study.Counts, Receptors: V{8}, Samples: few},
		"excitations": {Quantity: study.Excitations, World: "zipf", Bins: V{8}, BinWidth: V{0.5}, Samples: few},
		"correlation": {Quantity: study.Correlation, World: "blends", FixedMatrix: true, Rule: "divisive", Sigma: V{3}, Samples: few},
		"noise":       {Quantity: study.Information, MatrixFile: matrix, Size: V{2}, Noise: V{0.2}, AdditiveNoise: V{0.1}, Samples: few},
		"distance":    {Quantity: study.Distance, World: "fixed-size", Concentrations: "exponential", Rule: "fixed", Saturation: V{0.1}, Activity: V{0.2}, Samples: few},
		"tune":        {Quantity: study.Tuning, Receptors: V{4}, XiVariance: V{0.2}, Samples: few},
		"draws":       {Quantity: study.Information, Method: study.Approx, Activity: V{0.1}, XiVariance: V{0.5}, Draws: 10, AsPublished: true},
		"encode":      {Quantity: study.Codes, MatrixFile: matrix},
		"fit":         {Quantity: study.Fit, MatrixFile: matrix},
	}
	for method, samples := range map[study.Method]V{study.Approx: nil, study.Exact: nil, study.Simulate: few} {
		for _, r := range []R{
			{Quantity: study.Activity, Alpha: V{1, 2}, CV: V{1, 10}, Xi1: V{1, 2}},
			{Quantity: study.Information, Activity: V{0.1}},
			{Quantity: study.Target, Background: V{1, 4}},
			{Quantity: study.Overlap, Shared: V{4}},
		} {
			r.Method, r.Samples = method, samples
			requests[string(r.Quantity)+"-"+string(method)] = r
		}
	}
	for name, r := range requests {
		fresh, path := run(t, r), filepath.Join(pinned, name+".arrow")
		switch stored, err := table.Open(path); {
		case errors.Is(err, fs.ErrNotExist) || err == nil && stored.Provenance.Algorithm < fresh.Provenance.Algorithm:
			t.Errorf("pinning %s to version %d (error: %v); commit it", path, fresh.Provenance.Algorithm, fresh.Save(path))
		case err != nil:
			t.Error(err)
		default:
			if err := compare.Tables(stored, fresh); err != nil {
				t.Errorf("%s changed: if that is meant, raise the Version of its method\n%v", name, err)
			}
		}
	}
}
