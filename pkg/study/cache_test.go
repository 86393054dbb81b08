package study_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"odorcode/pkg/measured"
	"odorcode/pkg/study"
	"odorcode/pkg/table"
)

// emptyCache gives the test a cache of its own, and returns a list of its files.
func emptyCache(t *testing.T) (files func() []string) {
	dir := t.TempDir()
	t.Setenv("ODORCODE_CACHE", dir)
	return func() []string {
		paths, _ := filepath.Glob(filepath.Join(dir, "*", "*.arrow"))
		return paths
	}
}

// computes runs a request, requires that many points to be computed, and returns the file's bytes.
func computes(t *testing.T, points int, r R, options study.Options) []byte {
	t.Helper()
	var log, file bytes.Buffer
	options.Log = &log
	result, err := study.Run(t.Context(), r, options)
	if err != nil {
		t.Fatal(err)
	}
	if err := result.WriteArrow(&file); err != nil {
		t.Fatal(err)
	}
	if !strings.HasPrefix(log.String(), fmt.Sprintf("computing %d of", points)) {
		t.Errorf("want %d points computed, but the log says: %s", points, &log)
	}
	return file.Bytes()
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestOnlyWhatIsMissingIsComputed(t *testing.T) {
	files := emptyCache(t)
	r := R{Quantity: study.Counts, Alpha: V{1, 2}, Size: V{4, 8}, Samples: V{3000}}
	first := computes(t, 4, r, study.Options{})
	if !bytes.Equal(first, computes(t, 0, r, study.Options{})) {
		t.Error("the cache gives other bytes")
	}
	r.Lambda, r.Method = V{1}, study.Simulate
	if !bytes.Equal(first, computes(t, 0, r, study.Options{})) {
		t.Error("spelling out a default gives other bytes")
	}
	r.Alpha = V{1, 1.5, 2}
	wider := computes(t, 2, r, study.Options{})
	if !bytes.Equal(wider, computes(t, 6, r, study.Options{NoCache: true, Threads: 3})) {
		t.Error("a point depends on the others in its pass, or on the threads")
	}

	whole, _ := os.ReadFile(files()[2])
	write(t, files()[0], "")
	write(t, files()[1], string(whole)) // sound, but another point
	write(t, files()[2], string(whole[:len(whole)/2]))
	if !bytes.Equal(wider, computes(t, 3, r, study.Options{})) {
		t.Error("damaged files give other bytes")
	}
	r.Seed = V{2}
	computes(t, 6, r, study.Options{NoCache: true})
	if len(files()) != 6 {
		t.Errorf("the cache has %d files, want 6", len(files()))
	}

	exact := R{Quantity: study.Activity}
	computes(t, 1, exact, study.Options{})
	exact.Seed, exact.Samples = V{9}, V{10}
	computes(t, 0, exact, study.Options{})
}

func TestAnInterruptKeepsTheFinishedPoints(t *testing.T) {
	files := emptyCache(t)
	r := R{Quantity: study.Activity, Method: study.Simulate, Size: study.Range(10, 19, 10), Samples: V{2e4}}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := study.Run(ctx, r, study.Options{Progress: func(fraction float64) {
		if fraction > 0.5 {
			cancel()
		}
	}})
	kept := len(files())
	if !errors.Is(err, context.Canceled) || kept < 4 || kept > 7 {
		t.Fatalf("an interrupt halfway gives the error %v and keeps %d of 10 points", err, kept)
	}
	computes(t, 10-kept, r, study.Options{})
}

func TestACacheThatCannotBeWrittenCostsNoResult(t *testing.T) {
	blocked := filepath.Join(t.TempDir(), "file")
	write(t, blocked, "")
	t.Setenv("ODORCODE_CACHE", blocked)
	var log strings.Builder
	result, err := study.Run(t.Context(), R{Quantity: study.Activity}, study.Options{Log: &log})
	if err != nil || result.Warnings != nil || !strings.Contains(log.String(), "cache could not be written") {
		t.Errorf("got %v, %v and the log %q", result, err, &log)
	}
}

func TestAChangedMatrixIsAnotherResult(t *testing.T) {
	emptyCache(t)
	dir := t.TempDir()
	path := filepath.Join(dir, "nose.csv")
	r := R{Quantity: study.Activity, MatrixFile: &measured.File{Path: path}, Size: V{2}, Samples: V{100}}
	write(t, path, "ligand,A,B\nx,9,1\ny,9,1\n")
	result := run(t, r)
	wantNear(t, result, "activity", 0.5)
	if err := study.Verify(t.Context(), result, []string{dir}, study.Options{}); err != nil {
		t.Error(err)
	}
	write(t, path, "ligand,A,B\nx,1,1\ny,1,1\n")
	wantNear(t, run(t, r), "activity", 0)
	err := study.Verify(t.Context(), result, []string{dir}, study.Options{})
	if !errors.Is(err, study.ErrUnverifiable) || !strings.Contains(err.Error(), "nose.csv has other contents") {
		t.Errorf("verifying with a changed matrix gives %v", err)
	}
}

func TestVerifyTellsItsFailuresApart(t *testing.T) {
	for _, c := range []struct {
		change       func(result *table.Table, values []float64)
		message      string
		unverifiable bool
	}{
		{func(_ *table.Table, v []float64) { v[1] *= 1 + 1e-12 }, "<nil>", false},
		{func(_ *table.Table, v []float64) { v[2] *= 1 + 1e-7 }, "1 of 3 rows:\n  row 3", false},
		{func(r *table.Table, _ []float64) { r.Provenance.Algorithm++ }, "algorithm version", true},
		{func(r *table.Table, _ []float64) { r.Provenance.Parameters = []byte(`{"new":1}`) }, "parameters", true},
		{func(r *table.Table, _ []float64) { r.Provenance = table.Provenance{} }, "no provenance", true},
	} {
		result := run(t, R{Quantity: study.Activity, Method: study.Approx, Alpha: V{1, 2, 30}})
		c.change(result, numbers(t, result, "activity"))
		err := study.Verify(t.Context(), result, nil, study.Options{})
		if !strings.Contains(fmt.Sprint(err), c.message) || errors.Is(err, study.ErrUnverifiable) != c.unverifiable {
			t.Errorf("got %v, want %q", err, c.message)
		}
	}
}
