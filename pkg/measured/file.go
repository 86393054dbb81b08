package measured

import (
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// File says what to read and how. Only Path is required. A column is named by
// its heading, or by its number from 1, or in a workbook by its letters.
type File struct {
	Path string `json:"-"`

	// Values says what a matrix's numbers are: "linear" (the default) for
	// sensitivities S, "ec50" for 1/S, "log10-ec50" for −log₁₀ S, or "negated" for −S.
	Values string `json:"values,omitempty"`

	// LigandsInColumns reads a wide matrix that has a row for each receptor.
	LigandsInColumns bool `json:"ligands-in-columns,omitempty"`

	// DropEmpty leaves out a matrix's ligands and receptors that have no
	// measurement at all. Otherwise they are kept, with sensitivities of 0.
	DropEmpty bool `json:"drop-empty,omitempty"`

	// Layout is "wide" or "long". By default the header and the shape decide.
	Layout string `json:"layout,omitempty"`

	// Sheet names the sheet of a workbook that has several tables.
	Sheet string `json:"sheet,omitempty"`

	// Where keeps the rows that have a value in a column, as in "layer=ORN". Numbers
	// match by value. Several conditions go on lines of their own: "layer=ORN\ndose=1e-4".
	// A row must have one of the given values in each of the columns.
	Where string `json:"where,omitempty"`

	// Ignore names a column to leave out, or several on lines of their own. A name
	// that heads no column leaves out the rows of that name.
	Ignore string `json:"ignore,omitempty"`

	// Average merges the rows or columns that have the same names. It takes the mean
	// of the numbers as they stand in the file, and skips the missing ones.
	Average bool `json:"average,omitempty"`

	// Columns names the three columns of a long table, as in "odor,glomerulus,rate":
	// those of the ligands, the receptors and the values.
	Columns string `json:"columns,omitempty"`
}

// Report tells how a file was read.
type Report struct {
	SHA256   string   // of the file's bytes, in hexadecimal
	Warnings []string // all that was set aside or changed; each starts with the file's base name
}

// read loads the file and hands its table to use. It puts the file's name
// before errors and warnings.
func (f File) read(use func(*frame) error) (Report, error) {
	if f.Layout != "" && f.Layout != "wide" && f.Layout != "long" {
		return Report{}, fmt.Errorf("layout must be wide or long, not %q", f.Layout)
	}
	if f.Columns != "" && (f.Layout == "wide" || f.LigandsInColumns) {
		return Report{}, errors.New("--columns is for a long table, and goes with neither --layout wide nor --ligands-in-columns")
	}
	file, err := os.Open(f.Path)
	if err != nil {
		return Report{}, err
	}
	defer file.Close() //nolint:errcheck // only read

	report, err := f.readFrom(file, use)
	if err != nil {
		return Report{}, fmt.Errorf("%s: %w", f.Path, err)
	}
	for i, warning := range report.Warnings {
		report.Warnings[i] = filepath.Base(f.Path) + ": " + warning
	}
	return report, nil
}

func (f File) readFrom(file *os.File, use func(*frame) error) (Report, error) {
	info, err := file.Stat()
	switch {
	case err != nil:
		return Report{}, err
	case info.IsDir():
		return Report{}, errors.New("this is a folder, not a file")
	case info.Size() > maxFileBytes:
		return Report{}, fmt.Errorf("the file has %.1f GiB, and the limit is %d GiB", float64(info.Size())/(1<<30), maxFileBytes>>30)
	}
	hash := sha256.New()
	t, err := f.parse(io.TeeReader(&capped{file, maxFileBytes}, hash), info.Size())
	if err != nil {
		return Report{}, err
	}
	if err := use(t); err != nil {
		return Report{}, err
	}
	return Report{hex.EncodeToString(hash.Sum(nil)), t.warnings}, nil
}

// parse reads r to its end and finds the table. The size may be 0 if unknown.
func (f File) parse(r io.Reader, size int64) (*frame, error) {
	s, err := f.load(bufio.NewReaderSize(r, 1<<16), size)
	if err != nil {
		return nil, err
	}
	return s.findTable()
}

// load tells the format by the first bytes.
func (f File) load(r *bufio.Reader, size int64) (*sheet, error) {
	start, err := r.Peek(4096)
	if err != nil && err != io.EOF {
		return nil, err
	}
	for _, format := range foreignFormats {
		if hasPrefix(start, format.magic) {
			return nil, fmt.Errorf("this is %s: %s", format.name, format.advice)
		}
	}
	workbook := hasPrefix(start, "PK\x03\x04")
	if f.Sheet != "" && !workbook {
		return nil, errors.New("--sheet applies only to xlsx workbooks")
	}
	if !workbook && !hasPrefix(start, "ARROW1") && !hasPrefix(start, "\xff\xff\xff\xff") {
		return loadText(r, start, size)
	}
	data := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	if _, err := data.ReadFrom(r); err != nil {
		return nil, err
	}
	if workbook {
		return loadWorkbook(data.Bytes(), f.Sheet)
	}
	return loadArrow(data.Bytes())
}

func hasPrefix(data []byte, prefix string) bool { return bytes.HasPrefix(data, []byte(prefix)) }

var foreignFormats = []struct{ magic, name, advice string }{
	{"\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook", "save it as xlsx without a password, or as CSV"},
	{"PAR1\x15", "a Parquet file", "save it with pandas' to_feather or polars' write_ipc"},
	{"FEA1\x00", "a Feather file of version 1", "save it as version 2, or as CSV"},
	{"MATLAB 5.0 MAT", "a MATLAB file", "save the table with writetable or writematrix"},
	{"MATLAB 7.3 MAT", "a MATLAB file", "save the table with writetable or writematrix"},
	{"\x89HDF", "an HDF5 file", "save the table as CSV"},
	{"\x93NUMPY", "a NumPy array", "save it with numpy.savetxt"},
	{"\x1f\x8b", "a gzip archive, or an R data file", "unpack it, or save the table with write.csv"},
	{"%PDF-", "a PDF document", "save the table as CSV"},
	{"<!DOCTYPE", "a web page", "download the raw file, not the page that shows it"},
	{"<!doctype", "a web page", "download the raw file, not the page that shows it"},
	{"<html", "a web page", "download the raw file, not the page that shows it"},
	{"version https://git-lfs", "a Git LFS pointer", "get the file itself with git lfs pull"},
}
