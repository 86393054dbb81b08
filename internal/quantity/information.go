package quantity

import (
	"context"

	"odorcode/internal/part"
	"odorcode/pkg/simulate"
)

var informationHeading = heading{"information", "information I", "bits"}

var information = Quantity{
	Part:     part.Part{Name: "information", Summary: "The information in the code, in bits"},
	Examples: []string{"--alpha 1:3:9 --method simulate", "--activity 0.1 --xi1 0:2.45:50 --method approx", "--receptors 12 --fixed-matrix --noise 0.1"},
	Columns:  "`information`: Eq. 4 if it is simulated, and else its upper bound, Eq. 7",
	Uses:     part.Everything,
	Simulate: func(ctx context.Context, p Pass) ([]Rows, error) {
		p.Options.Calibrated = p.Calibrated
		return informationHeading.single(simulate.Information(ctx, p.Model, p.Rules, p.Options))
	},
	Formula: func(f Formulas) (Rows, error) {
		return f.either(heading{"information", "upper bound on the information I (Eq. 7)", "bits"}, f.approx.Information, f.exact.InformationBound)
	},
	Warnings: func(v part.Values) []string {
		switch {
		case v.Method == Exact:
			return []string{"this information is Eq. 7, an upper bound that takes the channels as independent; --method simulate estimates Eq. 4"}
		case v.Simulated && !v.OneMatrix:
			return []string{Remark + "each odor met a fresh matrix, as in the paper, so this information includes the entropy of drawing it, " +
				"and is an upper bound on an animal's; --fixed-matrix gives that of one animal"}
		}
		return nil
	},
}
