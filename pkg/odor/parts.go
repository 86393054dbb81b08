package odor

import (
	"odorcode/internal/paper"
	"odorcode/internal/part"
)

func init() {
	part.Worlds = []*part.Part{&independentPart, &fixedSizePart, &zipfPart, &blendsPart}
	part.Concentrations = []*part.Part{&logNormalPart, &exponentialPart, &constantPart}
	part.OdorParameters = part.Part{Parameters: []part.Parameter{
		sizeParameter,
		{Name: "mu", Meaning: "mean concentration μ", Help: "of a ligand that is present", Unit: "concentration",
			Range: part.Between(minMean, maxMean), Default: part.Is(paper.Mu), Formula: true,
			Applies: func(v part.Values) bool { return !v.OwnOdors && (!v.PaperPairs || !v.ScaleFree || v.Has("mu")) }},
		{Name: "cv", Meaning: "concentration variability σ/μ", Help: "for log-normal concentrations",
			Range: part.Between(0, maxCV), Default: part.Is(paper.CV), Formula: true,
			Applies: func(v part.Values) bool { return !v.OwnOdors && v.Choice("concentrations") == logNormalPart.Name }},
	}}
}

var (
	logNormalPart = part.Part{Name: "lognormal", Summary: "with the mean μ and the standard deviation σ", Formula: true}
	constantPart  = part.Part{Name: "constant", Summary: "all equal to μ", Formula: true, PaperPairs: true}

	sizeParameter = part.Parameter{
		Name: "size", Meaning: "odor size s", Help: "the mean number of ligands in an odor", Unit: "ligands", Range: part.NonNegative, Formula: true,
		Default: part.From("25.6, or a tenth of the ligands if that is less", defaultSize),
		Applies: func(v part.Values) bool { return !v.OwnOdors && v.PairSize == "" },
	}
)

func defaultSize(v part.Values) float64 { return min(paper.Size, float64(v.AllLigands())/10) }

// concentration returns the μ and σ of a present ligand.
func concentration(v part.Values) (mean, stdDev float64) {
	if !v.Has("mu") {
		return 1, 0
	}
	return v.Number("mu"), v.Number("mu") * v.Number("cv")
}
