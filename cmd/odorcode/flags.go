package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"odorcode/pkg/measured"
	"odorcode/pkg/study"
)

// requestFlags fill in a request, and keep a command's flags in titled sections for its help.
type requestFlags struct {
	request study.Request
	file    measured.File // the matrix, and how to read it

	grids    []*grid
	titles   []string
	sections []*pflag.FlagSet
}

// section starts a section, to which the next flags belong.
func (f *requestFlags) section(title string) *pflag.FlagSet {
	set := pflag.NewFlagSet(title, pflag.ContinueOnError)
	set.SortFlags = false
	f.titles, f.sections = append(f.titles, title), append(f.sections, set)
	return set
}

func (f *requestFlags) values(target *study.Values, name, usage string) *grid {
	g := &grid{values: target}
	f.grids = append(f.grids, g)
	f.sections[len(f.sections)-1].Var(g, name, usage)
	return g
}

func (f *requestFlags) counts(target *study.Values, name, usage string) {
	f.values(target, name, usage).counts = func() bool { return true }
}

// attach gives the flags to a command.
func (f *requestFlags) attach(cmd *cobra.Command) {
	for _, set := range f.sections {
		cmd.Flags().AddFlagSet(set)
	}
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		var help strings.Builder
		fmt.Fprintf(&help, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		help.WriteString("\n\"values\" are a number, a list (1.5,2,3) or a range (0:2.5:16, 1:3000:32:log).\nThe table has a row for each combination.\n")
		for k, set := range f.sections {
			fmt.Fprintf(&help, "\n%s:\n%s", f.titles[k], set.FlagUsagesWrapped(110))
		}
		cmd.Print(help.String())
		return nil
	})
}

// parsed returns the request, once the command line has been read.
func (f *requestFlags) parsed() study.Request {
	for _, g := range f.grids {
		g.apply()
	}
	if f.file.Path != "" {
		f.request.MatrixFile = &f.file
	}
	return f.request
}

func (f *requestFlags) modelFlags() {
	r := &f.request
	f.section("The model")
	f.values(&r.Alpha, "alpha", "α, the strength of inhibition (default 1.4)")
	f.values(&r.Activity, "activity", "in place of --alpha: solve for the α that gives this mean activity")
	f.counts(&r.Receptors, "receptors", "N_R, the receptor types (default 32)")
	f.counts(&r.Ligands, "ligands", "N_L, the ligands that odors draw on (default 256)")
	size := "s, the mean number of ligands in an odor (default 25.6, or a tenth of the ligands if less)"
	if r.Quantity == study.Overlap {
		size = "the number of ligands in each odor (default 8)"
	}
	f.values(&r.Size, "size", size).counts = func() bool { return r.Quantity == study.Overlap || r.World == "fixed-size" }
	f.values(&r.Mu, "mu", "μ, the mean concentration of a ligand (default 1)")
	f.values(&r.CV, "cv", "σ/μ, the variability of that concentration (default 1)")
	f.values(&r.Lambda, "lambda", "λ, the standard deviation of ln S (default 1)")
	f.factorFlags()
}

// factorFlags continue the current section.
func (f *requestFlags) factorFlags() {
	r := &f.request
	f.values(&r.Xi1, "xi1", "ξ₁, a factor on the first receptor (default 1)")
	f.values(&r.XiVariance, "xi-variance", "the variance of log-normal factors on all receptors, drawn from --seed (default 0)")
	f.list(&r.Xi, "xi", "a factor for each receptor")
}

// list adds a flag whose numbers are one value, not a grid.
func (f *requestFlags) list(target *[]float64, name, usage string) {
	f.values((*study.Values)(target), name, usage+", as a `list`")
}

// quantityFlags are those that only some quantities have.
func (f *requestFlags) quantityFlags() {
	r := &f.request
	switch r.Quantity {
	case study.Target:
		f.section("The two odors")
		f.counts(&r.Background, "background", "the number of ligands in the background (default 1)")
		f.values(&r.Dilution, "dilution", "the background's total concentration over the target's (default: --background)")
	case study.Overlap:
		f.section("The two odors")
		f.counts(&r.Shared, "shared", "how many of their --size ligands they share (default 0)")
	case study.Excitations:
		f.section("The histogram")
		f.counts(&r.Bins, "bins", "the number of bins, of which the last is open (default 100)")
		f.values(&r.BinWidth, "bin-width", "the width of a bin, in units of the mean excitation (default 0.05)")
	}
}

func (f *requestFlags) methodFlags() {
	r, set := &f.request, f.section("The method")
	set.StringVar((*string)(&r.Method), "method", "", "approx, exact or simulate (default: exact where it applies, else simulate)")
	f.counts(&r.Samples, "samples", "the odors to simulate (default 1e5)")
	f.seedFlag()
	set.BoolVar(&r.FixedMatrix, "fixed-matrix", false, "simulate one animal: one matrix, in place of a fresh one for each odor")
	set.BoolVar(&r.PerChannel, "per-channel", false, "a row for each channel, in place of the mean (activity, excitations)")
	set.Var(count{&r.Draws}, "draws", "average approx or exact over this many draws of the factors of --xi-variance")
	set.BoolVar(&r.AsPublished, "as-published", false, "follow the published Figs. 3B, 5B and 5C where they depart from the text")
}

func (f *requestFlags) seedFlag() { f.counts(&f.request.Seed, "seed", "the random seed (default 1)") }

func (f *requestFlags) circuitFlags() {
	r, set := &f.request, f.section("Other circuits")
	set.StringVar(&r.Rule, "rule", "", "global, fixed, primacy or divisive (default global)")
	f.list(&r.Susceptibility, "susceptibility", "global: a factor on each channel's threshold")
	f.values(&r.Threshold, "threshold", "fixed: the threshold (default 35.84)")
	f.counts(&r.Winners, "winners", "primacy: K, the active channels (default: a tenth of the receptors)")
	f.values(&r.Gain, "gain", "divisive: m, the strength of inhibition (default 1.4/N_R)")
	f.values(&r.Sigma, "sigma", "divisive: σ, the excitation that gives half the response (default 0)")
	f.values(&r.Saturation, "saturation", "κ: receptors are half saturated at the excitation 1/κ (default 0, linear)")
	f.values(&r.Noise, "noise", "the standard deviation of a log-normal factor on each excitation (default 0)")
	f.values(&r.AdditiveNoise, "additive-noise", "that of a Gaussian term added to it (default 0)")
}

func (f *requestFlags) worldFlags() {
	r, set := &f.request, f.section("Other odor worlds, and tuned arrays")
	set.StringVar(&r.World, "world", "", "independent, fixed-size, zipf or blends (default independent)")
	set.StringVar(&r.Concentrations, "concentrations", "", "lognormal, exponential or constant (default lognormal; constant for target and overlap)")
	f.values(&r.Exponent, "exponent", "zipf: the i-th ligand's frequency falls as i^−exponent (default 1)")
	f.counts(&r.Sources, "sources", "blends: the sources that the ligands are divided among (default 32)")
	set.StringVar(&r.Tune, "tune", "", "first equalise the channels by their factors or susceptibilities, or optimise the matrix for information or discrimination")
}
