package arrowfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"iter"
	"slices"

	"github.com/apache/arrow/go/v15/arrow/ipc"
	flatbuffers "github.com/google/flatbuffers/go"
	"github.com/klauspost/compress/zstd"
)

// Slots and codes of Arrow's File.fbs, Schema.fbs and Message.fbs. The library
// keeps its own accessors internal.
const (
	footerSchema, footerDictionaries, footerBatches             = 1, 2, 3
	schemaFields, schemaMetadata                                = 1, 2
	fieldName, fieldKind, fieldType, fieldChildren              = 0, 2, 3, 5
	fieldMetadata, timestampZone                                = 6, 1
	messageKind, messageHeader, dictionaryData                  = 1, 2, 1
	batchRows, batchNodes, batchBuffers, batchCodec, batchViews = 0, 1, 2, 3, 4

	kindDictionary, kindBatch, kindTimestamp, codecZstd = 2, 3, 10, 1
	blockSize, nodeSize, bufferSize                     = 24, 16, 16
)

const (
	continuation = "\xff\xff\xff\xff" // starts a message
	maxDepth     = 8                  // of nested types
	maxFooter    = 256 << 20          // enough for a million columns
	maxWindow    = 32 << 20           // of Zstandard, for a buffer smaller than this
)

// unsupported names the types that have no place in a flat table.
var unsupported = map[byte]string{11: "interval", 13: "struct", 14: "union", 17: "map", 22: "run-end encoded", 25: "list view", 26: "list view"}

// guard checks the lengths for which the library bypasses its allocator.
type guard struct {
	data       []byte
	described  int64 // bytes of schema visited, shared parts once for each use
	stored     int64 // bytes in the blocks visited
	rows       int64
	compressed bool
}

func (g *guard) check() {
	footer := readFooter(bytes.NewReader(g.data), int64(len(g.data)))
	schema := footer.child(footerSchema)
	g.metadata(schema, schemaMetadata)
	for field := range schema.children(schemaFields) {
		g.field(field, field.text(fieldName), 0)
	}
	for block := range footer.structs(footerDictionaries, blockSize) {
		header, body := g.message(block, kindDictionary)
		g.batch(header.child(dictionaryData), body)
	}
	for block := range footer.structs(footerBatches, blockSize) {
		g.rows += g.batch(g.message(block, kindBatch))
		require(g.rows >= 0, "it states too many rows")
	}
}

// plausibleSize bounds the memory that a sound file of this size needs: a bit
// may become a float64, and Zstandard shrinks a run of zeros 32,768-fold.
func (g *guard) plausibleSize() int64 {
	growth := int64(128)
	if g.compressed {
		growth = 1 << 15
	}
	return 16<<20 + growth*int64(len(g.data))
}

func readFooter(r io.ReaderAt, size int64) node {
	read := func(start, length int64) []byte {
		b := make([]byte, length)
		if n, err := r.ReadAt(b, start); n < len(b) {
			panic(refusal{err})
		}
		return b
	}
	const headSize, tailSize = 8, 10
	end := size - tailSize
	const truncated = "its end is missing, as if it was truncated"
	require(end > headSize, truncated)
	tail := read(end, tailSize)
	require(bytes.HasSuffix(tail, ipc.Magic), truncated)
	length := int64(binary.LittleEndian.Uint32(tail))
	require(4 <= length && length <= min(end-headSize, maxFooter), "its footer has an impossible length")
	return root(read(end-length, length))
}

// describe counts a part of the schema. Parts may point at one another, so a
// small schema could otherwise unfold into a huge one.
func (g *guard) describe(size int) {
	g.described += int64(size) + 8
	require(g.described <= 4*int64(len(g.data)), "its schema is larger than the file")
}

func (g *guard) metadata(n node, slot int) map[string]string {
	pairs := map[string]string{}
	for pair := range n.children(slot) {
		key, value := pair.text(0), pair.text(1)
		g.describe(len(key) + len(value))
		pairs[key] = value
	}
	return pairs
}

func (g *guard) field(field node, column string, depth int) {
	require(depth < maxDepth, "its types are nested too deeply")
	g.describe(len(field.text(fieldName)))
	g.metadata(field, fieldMetadata)
	kind := field.byteAt(fieldKind)
	if name, ok := unsupported[kind]; ok {
		panic(unsupportedType(column, name))
	}
	if kind == kindTimestamp {
		g.describe(len(field.child(fieldType).text(timestampZone)))
	}
	for child := range field.children(fieldChildren) {
		g.field(child, column, depth+1)
	}
}

func unsupportedType(column string, kind any) refusal {
	return refusal{fmt.Errorf("column %.80q has the type %v: save it as numbers or text, or leave it out", column, kind)}
}

// message returns the header and the body that a block of the footer points at.
func (g *guard) message(block []byte, kind byte) (header node, body []byte) {
	start, metaSize, bodySize := int64At(block, 0), int64(binary.LittleEndian.Uint32(block[8:])), int64At(block, 16)
	meta := section(g.data, start, metaSize)
	body = section(g.data, start+metaSize, bodySize)
	g.stored += metaSize + bodySize
	require(g.stored <= int64(len(g.data)), "its record batches overlap")
	require(bytes.HasPrefix(meta, []byte(continuation)), "a record batch has no marker, as before Arrow 0.15")
	message := root(meta[8:])
	require(message.byteAt(messageKind) == kind, "a block is of the wrong kind")
	return message.child(messageHeader), body
}

// batch checks a record batch and returns its number of rows.
func (g *guard) batch(batch node, body []byte) int64 {
	codec := batch.has(batchCodec)
	g.compressed = g.compressed || codec
	buffers := int64(0)
	for buffer := range batch.structs(batchBuffers, bufferSize) {
		content := section(body, int64At(buffer, 0), int64At(buffer, 8))
		if codec && len(content) > 0 && batch.child(batchCodec).byteAt(0) == codecZstd {
			checkZstd(int64At(content, 0), content[8:])
		}
		buffers++
	}
	for count := range batch.structs(batchViews, 8) {
		require(uint64(int64At(count, 0)) <= uint64(buffers), "a column has more buffers than its batch")
	}
	for array := range batch.structs(batchNodes, nodeSize) {
		length, nulls := int64At(array, 0), int64At(array, 8)
		require(0 <= nulls && nulls <= length, "a column has more nulls than rows")
	}
	rows := batch.GetInt64Slot(vtable(batchRows), 0)
	require(rows >= 0, "it states a negative length")
	return rows
}

// checkZstd bounds the window, which the decompressor allocates by itself.
func checkZstd(size int64, frame []byte) {
	if size <= 0 { // empty, or stored as it is
		return
	}
	var h zstd.Header
	ok := h.Decode(frame) == nil && !h.Skippable && h.WindowSize <= uint64(max(2*size, maxWindow))
	require(ok && (!h.HasFCS || h.FrameContentSize == uint64(size)), "a compressed buffer has the wrong size")
}

func int64At(b []byte, at int) int64 { return int64(binary.LittleEndian.Uint64(b[at:])) }

func section(b []byte, start, size int64) []byte {
	require(start >= 0 && size >= 0 && size <= int64(len(b))-start, "a part lies outside the file")
	return b[start : start+size : start+size]
}

// node is a FlatBuffers table. Reading outside its bytes panics.
type node struct{ flatbuffers.Table }

func root(b []byte) node {
	return node{flatbuffers.Table{Bytes: b[:len(b):len(b)], Pos: flatbuffers.GetUOffsetT(b)}}
}

func vtable(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (n node) offset(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(n.Offset(vtable(slot)))
}

func (n node) has(slot int) bool    { return n.offset(slot) != 0 }
func (n node) byteAt(slot int) byte { return n.GetByteSlot(vtable(slot), 0) }

func (n node) at(pointer flatbuffers.UOffsetT) node {
	return node{flatbuffers.Table{Bytes: n.Bytes, Pos: n.Indirect(pointer)}}
}

func (n node) child(slot int) node {
	require(n.has(slot), "a part is missing")
	return n.at(n.Pos + n.offset(slot))
}

// vector returns the bytes of a vector whose elements have the given size.
func (n node) vector(slot, size int) []byte {
	if !n.has(slot) {
		return nil
	}
	return section(n.Bytes, int64(n.Vector(n.offset(slot))), int64(n.VectorLen(n.offset(slot)))*int64(size))
}

func (n node) text(slot int) string { return string(n.vector(slot, 1)) }

func (n node) structs(slot, size int) iter.Seq[[]byte] {
	return slices.Chunk(n.vector(slot, size), size)
}

func (n node) children(slot int) iter.Seq[node] {
	return func(yield func(node) bool) {
		for i := 0; i < len(n.vector(slot, 4)); i += 4 {
			if !yield(n.at(n.Vector(n.offset(slot)) + flatbuffers.UOffsetT(i))) {
				return
			}
		}
	}
}
