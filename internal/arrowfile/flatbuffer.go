package arrowfile

import (
	"encoding/binary"
	"iter"
	"slices"

	flatbuffers "github.com/google/flatbuffers/go"
)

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

func (n node) intAt(slot int) int64 { return n.GetInt64Slot(vtable(slot), 0) }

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
