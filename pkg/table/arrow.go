package table

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"
)

const formatVersion = 1

// Keys of the schema's metadata, and of each column's.
const (
	formatKey      = "odorcode.format"
	provenanceKey  = "odorcode.provenance"
	warningsKey    = "odorcode.warnings"
	checksumKey    = "odorcode.sha256"
	descriptionKey = "description"
	unitKey        = "unit"
	roleKey        = "role"
	categoriesKey  = "categories"
)

// blankChecksum stands in for the checksum while a file is hashed.
var blankChecksum = strings.Repeat("0", 2*sha256.Size)

// WriteArrow writes the table as an uncompressed Arrow IPC file. Equal tables
// give equal bytes on every machine.
func (t *Table) WriteArrow(w io.Writer) error {
	if err := t.validate(); err != nil {
		return err
	}
	provenance, err := compactJSON(t.Provenance)
	if err != nil {
		return fmt.Errorf("the provenance's parameters are not JSON: %w", err)
	}
	warnings, err := compactJSON(append([]string{}, t.Warnings...))
	if err != nil {
		return err
	}
	fields, arrays, err := t.arrays()
	if err != nil {
		return err
	}
	write := func(w io.Writer, checksum string) error {
		metadata := arrow.NewMetadata(
			[]string{formatKey, provenanceKey, warningsKey, checksumKey},
			[]string{strconv.Itoa(formatVersion), provenance, warnings, checksum})
		return writeRecord(w, array.NewRecord(arrow.NewSchema(fields, &metadata), arrays, int64(t.Len())))
	}
	hash := sha256.New()
	if err := write(hash, blankChecksum); err != nil {
		return err
	}
	return write(w, hex.EncodeToString(hash.Sum(nil)))
}

// intact reports whether a file has the checksum that it states.
func intact(data []byte, checksum string) bool {
	if len(checksum) != len(blankChecksum) {
		return false
	}
	parts := bytes.SplitN(data, []byte(checksum), 4)
	hash := sha256.New()
	for i, part := range parts {
		if i > 0 {
			hash.Write([]byte(blankChecksum))
		}
		hash.Write(part)
	}
	// The schema, and so the checksum, stands at both ends of the file.
	return len(parts) == 3 && hex.EncodeToString(hash.Sum(nil)) == checksum
}

// compactJSON leaves <, > and & as they are.
func compactJSON(v any) (string, error) {
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(v)
	return strings.TrimSuffix(b.String(), "\n"), err
}

func (t *Table) arrays() ([]arrow.Field, []arrow.Array, error) {
	fields, arrays := make([]arrow.Field, len(t.Columns)), make([]arrow.Array, len(t.Columns))
	for i, c := range t.Columns {
		if err := c.checkText(); err != nil {
			return nil, nil, err
		}
		arrays[i] = c.array()
		keys, values := []string{descriptionKey, unitKey}, []string{c.Description, c.Unit}
		if c.Role != "" {
			keys, values = append(keys, roleKey), append(values, string(c.Role))
		}
		if len(c.Categories) > 0 {
			keys, values = append(keys, categoriesKey), append(values, encodeCategories(c.Categories))
		}
		fields[i] = arrow.Field{Name: c.Name, Type: arrays[i].DataType(), Nullable: true, Metadata: arrow.NewMetadata(keys, values)}
	}
	return fields, arrays, nil
}

// checkText refuses text that other readers of the file would.
func (c Column) checkText() error {
	size := int64(0)
	for _, texts := range append([][]string{{c.Name, c.Description, c.Unit, string(c.Role)}, c.Text, c.Categories}, c.Lists...) {
		for _, s := range texts {
			if !utf8.ValidString(s) {
				return fmt.Errorf("column %q has text that is not UTF-8: %.40q", c.Name, s)
			}
			size += int64(max(len(s), 1))
		}
	}
	if size > math.MaxInt32 {
		return fmt.Errorf("column %q has more than 2 GB of text: save the table as CSV", c.Name)
	}
	return nil
}

func (c Column) array() arrow.Array {
	mem := memory.NewGoAllocator()
	switch c.kind() {
	case text:
		b := array.NewStringBuilder(mem)
		b.AppendValues(c.Text, nil)
		return b.NewArray()
	case lists:
		b := array.NewListBuilder(mem, arrow.BinaryTypes.String)
		for _, list := range c.Lists {
			b.Append(true)
			b.ValueBuilder().(*array.StringBuilder).AppendValues(list, nil)
		}
		return b.NewArray()
	}
	b := array.NewFloat64Builder(mem)
	b.Reserve(len(c.Numbers))
	for _, x := range c.Numbers {
		switch {
		case math.IsNaN(x): // whose bits differ between CPU families
			b.AppendNull()
		case x == 0: // and −0, which equals it
			b.Append(0)
		default:
			b.Append(x)
		}
	}
	return b.NewArray()
}

func writeRecord(w io.Writer, record arrow.Record) error {
	out := &positioned{w: w}
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(record.Schema()))
	if err == nil {
		err = file.Write(record)
	}
	if err == nil {
		err = file.Close()
	}
	return cmp.Or(out.err, err)
}

// positioned lets the Arrow writer, which seeks only to learn its position,
// write to a pipe or a hash. It keeps the writer's error as it came.
type positioned struct {
	w        io.Writer
	position int64
	err      error
}

func (p *positioned) Write(b []byte) (int, error) {
	n, err := p.w.Write(b)
	p.position += int64(n)
	p.err = cmp.Or(p.err, err)
	return n, err
}

func (p *positioned) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return p.position, nil
}
