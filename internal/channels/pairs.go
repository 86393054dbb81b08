package channels

import (
	"odorcode/internal/check"
	"odorcode/pkg/receptor"
)

const maxLigands = 1_000_000_000

// CheckTarget validates the parameters of a target in a background.
func CheckTarget(r receptor.Ensemble, alpha float64, background int, dilution float64) error {
	return check.First(r.Validate(), check.NonNegative("alpha", alpha),
		check.Between("background", background, 1, maxLigands), check.Positive("dilution", dilution))
}

// CheckOverlap validates the parameters of two odors that share ligands.
func CheckOverlap(r receptor.Ensemble, alpha float64, size, shared int) error {
	return check.First(r.Validate(), check.NonNegative("alpha", alpha),
		check.Between("size", size, 0, maxLigands), check.Between("shared", shared, 0, size))
}
