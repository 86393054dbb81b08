package study

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"odorcode/internal/compare"
	"odorcode/pkg/measured"
	"odorcode/pkg/table"
)

// ErrUnverifiable is wrapped by the error for a table that cannot be computed
// again here, for want of an input or of its algorithm. Its values may be right.
var ErrUnverifiable = errors.New("cannot verify")

// Verify computes t again from its provenance, without the cache, and returns an
// error that names the rows that differ by more than rounding between CPUs.
//
// If t was made from files, Verify looks for them in places: a file there is
// recognised by its hash, and a folder is searched for the file's name.
func Verify(ctx context.Context, t *table.Table, places []string, options Options) error {
	r, err := requestOf(t.Provenance, places)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnverifiable, err)
	}
	p, err := newPlan(r)
	if err != nil {
		return fmt.Errorf("%w: %w", ErrUnverifiable, err)
	}
	options.NoCache = true
	fresh, _, err := p.run(ctx, options)
	if err != nil {
		return err
	}
	return compare.Tables(t, fresh)
}

// requestOf returns the request that a provenance describes.
func requestOf(p table.Provenance, places []string) (Request, error) {
	r := Request{Quantity: Quantity(p.Quantity), Method: Method(p.Method)}
	switch version := r.Method.Version(); {
	case p.Quantity == "":
		return r, errors.New("the table has no provenance: it was put together by hand or derived from others")
	case version == 0:
		return r, fmt.Errorf("this release has no method %q", p.Method)
	case version != p.Algorithm:
		return r, fmt.Errorf("the table is from algorithm version %d of the method %s, and this release has version %d", p.Algorithm, p.Method, version)
	}
	decoder := json.NewDecoder(bytes.NewReader(p.Parameters))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&r); err != nil {
		return r, fmt.Errorf("this release does not understand its parameters: %w", err)
	}
	if r.Rule == own || r.World == own {
		return r, errors.New("the table comes from a rule or an odor world that its author wrote in Go")
	}
	if r.Method == direct {
		r.Method = ""
	}
	for _, input := range p.Inputs {
		file := map[string]*measured.File{"matrix": r.MatrixFile, "odors": r.OdorsFile}[input.Role]
		if file == nil {
			return r, fmt.Errorf("missing input: its %q was made in Go, not read from a file", input.Role)
		}
		var err error
		if file.Path, err = locate(input, places); err != nil {
			return r, err
		}
	}
	return r, nil
}

func locate(input table.Input, places []string) (string, error) {
	name, changed := filepath.Base(input.Name), ""
	for _, place := range places {
		for _, path := range []string{place, filepath.Join(place, name)} {
			switch sum := hashFile(path); {
			case sum != "" && sum == input.SHA256:
				return path, nil
			case sum != "" && filepath.Base(path) == name:
				changed = fmt.Sprintf(" (%s has other contents)", path)
			}
		}
	}
	return "", fmt.Errorf("missing input: the %s file %q with SHA-256 %q was not found%s; name it with --input", input.Role, name, input.SHA256, changed)
}

// hashFile returns the SHA-256 of a regular file, and "" for anything else.
func hashFile(path string) string {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	f, err := os.Open(path)
	if err != nil {
		return ""
	}
	defer func() { _ = f.Close() }()
	h := sha256.New()
	if _, err := io.Copy(h, f); err != nil {
		return ""
	}
	return hex.EncodeToString(h.Sum(nil))
}
