package main

import (
	"bytes"
	"maps"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"odorcode/internal/testkit"
	"odorcode/pkg/table"
)

// releaseFolder holds what scripts/release-samples made with the released command.
const releaseFolder = "../../testdata/release"

// The samples were written on amd64. Other CPU families round differently.
const roundsAsTheSamples = runtime.GOARCH == "amd64"

// releaseLines returns the lines of a list in releaseFolder, without its comments.
func releaseLines(t *testing.T, name string) []string {
	text, err := os.ReadFile(filepath.Join(releaseFolder, name))
	if err != nil || len(text) == 0 {
		t.Fatalf("%s has no lines: %v", name, err)
	}
	return slices.DeleteFunc(strings.Split(string(text), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

func TestReleasedCommandsAndFlagsAreAccepted(t *testing.T) {
	hidden := []string{"verify: --no-cache --verbose", "claims: --no-cache --verbose"}
	for _, line := range append(releaseLines(t, "flags.txt"), hidden...) {
		command, flags, _ := strings.Cut(line, ":")
		// A flag that began or ceased to take a value would swallow --help, or refuse the value.
		for _, flag := range strings.Fields(flags) {
			if strings.HasSuffix(flag, "=") {
				flag += "2"
			}
			help, _ := typed(t, 0, command+" "+flag+" --help")
			if _, usage, _ := strings.Cut(help, "Usage:\n"); !strings.HasPrefix(usage, "  odorcode "+command) {
				t.Fatalf("odorcode %s %s --help does not describe that command:\n%s", command, flag, help)
			}
		}
	}
}

func TestReleasedResultsStayValid(t *testing.T) {
	lines := releaseLines(t, "commands.txt")
	t.Chdir(releaseFolder)
	for _, line := range lines {
		name, command, _ := strings.Cut(line, " ")
		t.Run(name, func(t *testing.T) {
			if name == "claims" {
				checkReleasedClaims(t)
				return
			}
			optimised := strings.HasPrefix(name, "optimised")
			if optimised && !roundsAsTheSamples {
				t.Skip("the optimiser amplifies this CPU family's rounding")
			}
			released, today := openResult(t, name+".arrow"), computeResult(t, command)
			revised := slices.ContainsFunc(slices.Collect(maps.Values(today.Provenance.Versions)), func(v int) bool { return v > 1 })

			if released.Len() != today.Len() {
				t.Fatalf("%d rows have become %d", released.Len(), today.Len())
			}
			wantColumnsInOrder(t, released, today, revised)
			for _, was := range released.Columns {
				is, err := today.Column(was.Name)
				if err == nil && mustNotChange(is, revised, strings.HasPrefix(name, "paper"), strings.Contains(command, "--activity")) {
					wantSameCells(t, was, is, today)
				}
			}

			var output bytes.Buffer
			code := run(t.Context(), []string{"verify", name + ".arrow"}, &output, &output)
			if superseded := optimised && revised && code == exitUnverifiable; code != 0 && !superseded {
				t.Errorf("verify exits with %d:\n%s", code, &output)
			}
		})
	}
}

// The claims have been cut into other rows since the release. The columns stay,
// and verify compares the numbers of the rows that are left.
func checkReleasedClaims(t *testing.T) {
	released := openResult(t, "claims.arrow")
	wantColumnsInOrder(t, released, computeResult(t, "claims"), false)
	if _, reason := typed(t, exitUnverifiable, "verify claims.arrow"); !strings.Contains(reason, "agree in all 37 rows") {
		t.Errorf("verify says %s", reason)
	}
}

func TestWrongValueInOlderClaimsIsCaught(t *testing.T) {
	released, forged := openResult(t, releaseFolder+"/claims.arrow"), openResult(t, releaseFolder+"/claims.arrow")
	ours, err := forged.Numbers("ours")
	if err != nil {
		t.Fatal(err)
	}
	ours[5] *= 1.01
	if _, err := compareKeptClaims(forged, released); err == nil || !strings.Contains(err.Error(), "row 6") {
		t.Errorf("got %v", err)
	}
}

func openResult(t *testing.T, path string) *table.Table {
	t.Helper()
	result, err := table.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func computeResult(t *testing.T, command string) *table.Table {
	t.Helper()
	path := filepath.Join(t.TempDir(), "today.arrow")
	t.Setenv("ODORCODE_CACHE", t.TempDir())
	typed(t, 0, command+" --out "+path)
	return openResult(t, path)
}

// wantColumnsInOrder requires the released columns among today's. Two of them
// appear only where a row needs them, which other random numbers can change.
func wantColumnsInOrder(t *testing.T, released, today *table.Table, revised bool) {
	t.Helper()
	rest := today.Columns
	for _, was := range released.Columns {
		i := slices.IndexFunc(rest, func(c table.Column) bool { return c.Name == was.Name })
		if i >= 0 {
			rest = rest[i+1:]
		} else if optional := was.Name == "note" || was.Name == "upper_bound"; !optional || !revised {
			t.Errorf("the column %s is missing or has moved:\n%s", was.Name, today)
		}
	}
}

// mustNotChange says whether a column has to hold what it held in the release.
// If a part has a later version, verify judges the columns that may have changed.
func mustNotChange(c table.Column, revised, papersModel, solvedForActivity bool) bool {
	switch {
	case c.Name == "note":
		return false // its wording is no result
	case !revised:
		return true
	case papersModel:
		return c.Name != "stderr" // an error may be corrected, but no value
	}
	return c.Role == table.Index || c.Role == table.Parameter && !solvedForActivity
}

func wantSameCells(t *testing.T, was, is table.Column, today *table.Table) {
	t.Helper()
	if !slices.Equal(was.Text, is.Text) || !slices.EqualFunc(was.Lists, is.Lists, slices.Equal) || len(was.Numbers) != len(is.Numbers) {
		t.Errorf("%s was %q%q%v, and is %q%q%v", was.Name, was.Text, was.Lists, was.Numbers, is.Text, is.Lists, is.Numbers)
		return
	}
	statedError, _ := today.Numbers("error") // nil unless the method is exact
	for row, want := range was.Numbers {
		got, rounding := is.Numbers[row], 1e-9*math.Abs(want)
		if statedError != nil {
			rounding += statedError[row]
		}
		same := math.Float64bits(got) == math.Float64bits(want) || math.IsNaN(got) && math.IsNaN(want) // NaN is an empty cell
		if !same && (roundsAsTheSamples || !testkit.Near(got, want, rounding)) {
			t.Errorf("%s in row %d was %v, and is %v", was.Name, row+1, want, got)
		}
	}
}
