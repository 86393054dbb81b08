package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"odorcode/internal/circuit"
	"odorcode/internal/part"
)

// sections keep a command's flags under titles, for its help.
type sections []*pflag.FlagSet

// titled returns the section of that title, which it adds if need be.
func (s *sections) titled(title string) *pflag.FlagSet {
	if k := slices.IndexFunc(*s, func(set *pflag.FlagSet) bool { return set.Name() == title }); k >= 0 {
		return (*s)[k]
	}
	set := pflag.NewFlagSet(title, pflag.ContinueOnError)
	set.SortFlags = false
	*s = append(*s, set)
	return set
}

// attach gives the flags to a command.
func (s sections) attach(cmd *cobra.Command) {
	for _, set := range s {
		cmd.Flags().AddFlagSet(set)
	}
	cmd.SetUsageFunc(func(cmd *cobra.Command) error {
		var help strings.Builder
		fmt.Fprintf(&help, "Usage:\n  %s\n\nExamples:\n%s\n", cmd.UseLine(), cmd.Example)
		help.WriteString("\n\"values\" are a number, a list (1.5,2,3) or a range (0:2.5:16, 1:3000:32:log).\nThe table has a row for each combination.\n")
		for _, set := range s {
			if set.HasFlags() {
				fmt.Fprintf(&help, "\n%s:\n%s", set.Name(), set.FlagUsagesWrapped(110))
			}
		}
		cmd.Print(help.String())
		return nil
	})
}

// settingFlags are those that the parts in some slots declare.
type settingFlags struct {
	slots  []part.Slot
	values map[string]func(whole bool) any // by flag; whole says whether ranges are rounded
}

func newSettingFlags(slots []part.Slot, s *sections) settingFlags {
	f := settingFlags{slots, map[string]func(bool) any{}}
	usual, _ := circuit.Fill(slots, nil) // the defaults are always there
	declared := circuit.Declared(usual)
	for _, slot := range slots {
		set := s.titled(slot.Title)
		if slot.Flag != "" {
			choice := set.String(slot.Flag, "", choiceUsage(slot))
			f.values[slot.Flag] = func(bool) any { return *choice }
		}
		for _, owner := range slot.Parts {
			for _, p := range owner.Parameters {
				if k := slices.IndexFunc(declared, func(d part.Parameter) bool { return d.Name == p.Name }); k >= 0 {
					p = declared[k]
				}
				if f.values[p.Name] == nil {
					f.values[p.Name] = parameterFlag(set, p, slot.Prefix(owner))
				}
			}
		}
	}
	return f
}

func choiceUsage(slot part.Slot) string {
	usage := slot.Meaning + ", one of:"
	for k, p := range slot.Parts {
		if p.Name != "" {
			usage += "\n  " + p.Name + map[bool]string{true: " (default)"}[k == 0] + ": " + strings.ReplaceAll(p.Summary, "`", "")
		}
	}
	return usage
}

func parameterFlag(set *pflag.FlagSet, p part.Parameter, prefix string) func(whole bool) any {
	usage := prefix + strings.ReplaceAll(p.Explained(), "`", "")
	if p.Default.Text != "" {
		usage += " (default " + p.Default.Text + ")"
	}
	switch p.Kind {
	case part.Switch:
		on := set.Bool(p.Name, false, usage)
		return func(bool) any { return *on }
	case part.Count:
		n := new(int)
		set.Var(count{n}, p.Name, usage)
		return func(bool) any { return *n }
	case part.PerReceptor, part.PerChannel:
		usage += ", as a `list`"
	}
	g := new(grid)
	set.Var(g, p.Name, usage)
	return func(whole bool) any { return g.values(whole) }
}

// settings returns what the command line says. Whether a parameter is a count may depend on the choices.
func (f settingFlags) settings() part.Settings {
	settings := part.Settings{}
	for name, value := range f.values {
		settings.Set(name, value(false))
	}
	chosen, _ := circuit.Fill(f.slots, settings) // the runner reports a wrong choice
	for _, p := range circuit.Declared(chosen) {
		settings.Set(p.Name, f.values[p.Name](p.Range.Whole))
	}
	return settings
}
