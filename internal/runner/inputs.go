package runner

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash"
	"math"
	"path/filepath"
	"strings"

	"odorcode/internal/quantity"
	"odorcode/pkg/measured"
	"odorcode/pkg/receptor"
	"odorcode/pkg/table"
)

// inputs are what a request takes from outside its parameters.
type inputs struct {
	files    []table.Input
	content  []byte // a hash of what was read, so that the cache follows the numbers and not the files
	warnings []string
	odors    quantity.Odors
}

// load reads the request's files, and sets its Matrix.
func (r *Request) load() (in inputs, err error) {
	if r.MatrixFile != nil {
		var report measured.Report
		if r.Own.Matrix, report, err = measured.ReadMatrix(*r.MatrixFile); err != nil {
			return in, err
		}
		in.add(matrixKey, r.MatrixFile.Path, report)
	}
	if r.Own.Matrix == nil {
		return in, nil
	}
	h := sha256.New()
	hashMatrix(h, r.Own.Matrix)
	if r.MatrixFile == nil {
		in.files = append(in.files, table.Input{Role: matrixKey, SHA256: hex.EncodeToString(h.Sum(nil))})
	}
	if r.OdorsFile != nil {
		var report measured.Report
		if in.odors.Names, in.odors.Odors, report, err = measured.ReadOdors(*r.OdorsFile, r.Own.Matrix); err != nil {
			return in, err
		}
		in.add(odorsKey, r.OdorsFile.Path, report)
		_, _ = fmt.Fprintf(h, "%q %v", in.odors.Names, in.odors.Odors) // a hash never fails
	}
	in.content = h.Sum(nil)
	return in, nil
}

// add records a file by its name alone: a result holds no path.
func (in *inputs) add(role, path string, report measured.Report) {
	name := filepath.Base(path)
	in.files = append(in.files, table.Input{Role: role, Name: name, SHA256: report.SHA256})
	for _, warning := range report.Warnings {
		in.warnings = append(in.warnings, strings.ReplaceAll(warning, path, name))
	}
}

func hashMatrix(h hash.Hash, m *receptor.Matrix) {
	h.Write(fmt.Appendf(nil, "%q %q", m.LigandNames(), m.ReceptorNames()))
	var row []byte
	for i := range m.Ligands() {
		row = row[:0]
		for _, s := range m.Row(i) {
			row = binary.LittleEndian.AppendUint64(row, math.Float64bits(s))
		}
		h.Write(row)
	}
}
