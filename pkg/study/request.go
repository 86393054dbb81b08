package study

import (
	"odorcode/pkg/encode"
	"odorcode/pkg/measured"
	"odorcode/pkg/odor"
	"odorcode/pkg/receptor"
)

// Quantity is what a request computes. Its table has a column for each
// parameter, then the columns named here, then stderr if it was simulated or
// error if it is exact, and last upper_bound and note if a row needs them.
type Quantity string

// The quantities.
const (
	Activity      Quantity = "activity"    // activity: ⟨a_n⟩
	Counts        Quantity = "counts"      // active, probability: how many channels are active
	Excitations   Quantity = "excitations" // excitation, probability: the histogram of ê
	Correlation   Quantity = "correlation" // correlation: Pearson's ρ
	Covariance    Quantity = "covariance"  // channel, other, covariance: cov(a_n, a_m)
	Information   Quantity = "information" // information: Eq. 4 if simulated, else its bound, Eq. 7
	Distance      Quantity = "distance"    // distance: between two independent odors
	Target        Quantity = "target"      // distance: between a background with and without a target
	Overlap       Quantity = "overlap"     // distance: between two odors that share ligands
	Tuning        Quantity = "tune"        // channel, xi or susceptibility, before, activity
	Optimum       Quantity = "optimize"    // before, after, improvement: what an optimised matrix gains
	Sensitivities Quantity = "matrix"      // ligand, receptor, sensitivity: the matrix that is simulated
	Codes         Quantity = "encode"      // odor, active, channels, intensity
	Fit           Quantity = "fit"         // ligands, receptors, lambda, …: the statistics of a matrix
	Detect        Quantity = "detect"      // accuracy, target_spread: how often a trained readout finds a target in a mixture
	Trace         Quantity = "trace"       // stage, channel, name, signal: one odor at every stage of the circuit
)

// Method is how a quantity is computed.
type Method string

// The methods.
const (
	Approx   Method = "approx"   // the paper's formulas and integrals
	Exact    Method = "exact"    // the same averages without approximation or sampling
	Simulate Method = "simulate" // Monte Carlo
)

// Request describes a table. It has a row, or a run of rows, for each
// combination of the [Values]. A field that is left out takes its default,
// which is the paper's.
type Request struct {
	Quantity Quantity `json:"-"`
	Method   Method   `json:"-"` // by default Exact where it applies, else Simulate

	// The rule that turns excitations into a code.
	Rule           string    `json:"rule,omitempty"`           // "global" (default), "fixed", "primacy" or "divisive"
	Alpha          Values    `json:"alpha,omitempty"`          // global: α; 1.4
	Susceptibility []float64 `json:"susceptibility,omitempty"` // global: a factor on each channel's threshold
	Threshold      Values    `json:"threshold,omitempty"`      // fixed: 35.84, the paper's mean threshold
	Winners        Values    `json:"winners,omitempty"`        // primacy: K; a tenth of the receptors
	Sigma          Values    `json:"sigma,omitempty"`          // divisive: σ; 0
	Gain           Values    `json:"gain,omitempty"`           // divisive: m; 1.4/N_R
	Activity       Values    `json:"activity,omitempty"`       // solve for the Alpha, Threshold, Winners or Gain that gives this ⟨a_n⟩

	// The receptors.
	Receptors           Values           `json:"receptors,omitempty"`            // N_R; 32
	Lambda              Values           `json:"lambda,omitempty"`               // λ; 1
	Xi                  []float64        `json:"xi,omitempty"`                   // a factor ξ_n for each receptor
	Xi1                 Values           `json:"xi1,omitempty"`                  // a further factor for the first; 1
	XiVariance          Values           `json:"xi-variance,omitempty"`          // further log-normal factors, drawn from Seed; 0
	FixedMatrix         bool             `json:"fixed-matrix,omitempty"`         // one matrix, drawn from Seed, in place of a fresh one for each odor
	MatrixFile          *measured.File   `json:"matrix,omitempty"`               // a matrix to read
	Matrix              *receptor.Matrix `json:"-"`                              // or one in memory, which Verify cannot find again
	Saturation          Values           `json:"saturation,omitempty"`           // κ of receptor.Saturate; 0
	Noise               Values           `json:"noise,omitempty"`                // multiplicative, as in encode.Noise; 0
	AdditiveNoise       Values           `json:"additive-noise,omitempty"`       // 0
	Density             Values           `json:"density,omitempty"`              // the probability that an entry of a random matrix is kept; 1
	Efficacy            Values           `json:"efficacy,omitempty"`             // antagonism: w, the standard deviation of ln η; 0
	EfficacyCorrelation Values           `json:"efficacy-correlation,omitempty"` // antagonism: ρ, the correlation of ln η with ln S; 0

	// The stages between the noise and the rule.
	Normalize   string `json:"normalize,omitempty"`   // "none" (default), "subtractive" or "divisive"
	Inhibition  Values `json:"inhibition,omitempty"`  // subtractive: A; 1
	HalfMax     Values `json:"half-max,omitempty"`    // divisive: σ; 0
	Suppression Values `json:"suppression,omitempty"` // divisive: m; 1.4/N_R
	Cells       Values `json:"cells,omitempty"`       // expansion: M, which are then the rule's channels; 0 is none
	Claws       Values `json:"claws,omitempty"`       // expansion: K, the inputs of a cell; 6

	// Tune adapts the array before it is measured, on other odors. "factors"
	// and "susceptibilities" make all channels equally active; "information"
	// and "discrimination" optimise the whole matrix.
	Tune string `json:"tune,omitempty"`

	// The odors.
	World          string         `json:"world,omitempty"`          // "independent" (default), "fixed-size", "zipf" or "blends"
	Concentrations string         `json:"concentrations,omitempty"` // "lognormal" (default), "exponential" or "constant" (default for Target and Overlap)
	Ligands        Values         `json:"ligands,omitempty"`        // N_L; 256
	Size           Values         `json:"size,omitempty"`           // s; 25.6, or a tenth of the ligands if that is less; 8 for Overlap
	Mu             Values         `json:"mu,omitempty"`             // μ; 1
	CV             Values         `json:"cv,omitempty"`             // σ/μ; 1
	Exponent       Values         `json:"exponent,omitempty"`       // zipf: how steeply the ligands' frequencies fall; 1
	Sources        Values         `json:"sources,omitempty"`        // blends: 32, or the ligands if they are fewer
	Classes        []odor.Class   `json:"classes,omitempty"`        // in place of the above, ligands with p, μ and σ of their own
	Background     Values         `json:"background,omitempty"`     // Target: the background's ligands; 1
	Dilution       Values         `json:"dilution,omitempty"`       // Target: background over target concentration; Background
	Shared         Values         `json:"shared,omitempty"`         // Overlap: the ligands in both odors; 0
	OdorsFile      *measured.File `json:"odors,omitempty"`          // Codes: odors to read; each ligand alone

	// The task.
	Measure  string `json:"measure,omitempty"`  // Distance, Target, Overlap: "hamming" (default), "cosine" or "triangle"
	Readout  string `json:"readout,omitempty"`  // Detect: "logistic" (default) or "hebbian"
	Targets  Values `json:"targets,omitempty"`  // Detect: each of the first so many ligands is the target in turn; 16
	Training Values `json:"training,omitempty"` // Detect: trials for each target; 2000

	// Parts of your own. No description can tell when their code has changed, so
	// their results are never cached and cannot be verified.
	OwnRule   encode.Rule `json:"-"`
	OwnWorld  odor.World  `json:"-"`
	OwnStages []OwnStage  `json:"-"`

	// The estimate.
	Samples    Values `json:"samples,omitempty"`     // odors to simulate; 1e5
	Seed       Values `json:"seed,omitempty"`        // 1
	PerChannel bool   `json:"per-channel,omitempty"` // Activity, Excitations, Fit: rows for each channel
	Bins       Values `json:"bins,omitempty"`        // Excitations: the number of bins, the last of them open; 100
	BinWidth   Values `json:"bin-width,omitempty"`   // Excitations: 0.05

	// Draws averages over that many animals, each with its own log-normal factors,
	// fixed matrix and wiring, and adds their standard deviation as the column spread.
	Draws int `json:"draws,omitempty"`

	// AsPublished follows the published figures where they depart from the text:
	// Approx adds the variance of c_tot (Figs. 5B and 5C), and the Dilution of a
	// Target defaults to the square of its Background (Fig. 3B).
	AsPublished bool `json:"as-published,omitempty"`
}

// OwnStage puts a stage that you wrote into the chain. If it is a struct, its
// exported fields that are numbers are parameters, with columns such as Lateral.Strength.
type OwnStage struct {
	Stage encode.Stage
	Sweep Sweep // values that take the place of the stage's own

	// Before is what the stage precedes: "noise", "normalize", "cells", or "rule" (default).
	Before string
}

// Sweep holds the values of some fields, by their names.
type Sweep map[string]Values

// By returns the same request for another method.
func (r Request) By(method Method) Request {
	r.Method = method
	return r
}
