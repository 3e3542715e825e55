package parquetfile

import (
	"encoding/base64"
	"encoding/binary"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// Parquet has no type for a duration. Arrow writes one as a plain integer, and keeps its unit in a schema
// of its own in the footer: base64 of a length and a FlatBuffers Message, whose header is a tree of fields.

// arrowSchemaKey names the metadata in which Arrow keeps its own types.
const arrowSchemaKey = "ARROW:schema"

// The slots of the tables, and the kinds of types, in Arrow's Message.fbs and Schema.fbs.
const (
	arrowMessageHeader = 2
	arrowSchemaFields  = 1
	arrowFieldName     = 0
	arrowFieldKind     = 2
	arrowFieldType     = 3
	arrowFieldChildren = 5
	arrowDurationUnit  = 0

	arrowStruct   = 13
	arrowDuration = 18
)

// arrowDurations returns the unit of each duration in a schema, by its path with dots.
func arrowDurations(encoded string) (units map[string]time.Duration, ok bool) {
	data, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(data) < 8 {
		return nil, false
	}
	if string(data[:4]) == "\xff\xff\xff\xff" { // early versions lack this mark before the length
		data = data[4:]
	}
	s := arrowSchema{flatBuffer: flatBuffer{data: data[4:]}, units: map[string]time.Duration{}}
	schema := s.child(s.follow(0), arrowMessageHeader)
	s.visit(s.child(schema, arrowSchemaFields), "", 0)
	return s.units, !s.damaged
}

type arrowSchema struct {
	flatBuffer
	units map[string]time.Duration
	// fields and names count what has been visited, since offsets can lead to one field many times.
	fields, names int64
}

// visit takes in a vector of fields, and those of the structs among them.
func (s *arrowSchema) visit(vector int64, prefix string, depth int) {
	if vector == 0 {
		return
	}
	for i := range s.number(vector, 4) {
		field := s.follow(vector + 4 + 4*i)
		path := prefix + s.text(s.child(field, arrowFieldName))
		s.fields++
		s.names += int64(len(path))
		if s.damaged || s.fields > maxFields || s.names > scan.MaxRowLength || depth > scan.MaxDepth {
			s.damaged = true
			return
		}
		switch s.scalar(field, arrowFieldKind, 1, 0) {
		case arrowStruct:
			s.visit(s.child(field, arrowFieldChildren), path+".", depth+1)
		case arrowDuration:
			units := map[int64]time.Duration{0: time.Second, 1: time.Millisecond, 2: time.Microsecond, 3: time.Nanosecond}
			s.units[path] = units[s.scalar(s.child(field, arrowFieldType), arrowDurationUnit, 2, 1)]
		}
	}
}

// flatBuffer reads FlatBuffers by position. What lies outside the data reads as zero, and sets damaged.
type flatBuffer struct {
	data    []byte
	damaged bool
}

func (b *flatBuffer) bytes(at, length int64) []byte {
	if at < 0 || at+length > int64(len(b.data)) {
		b.damaged = true
		return nil
	}
	return b.data[at : at+length]
}

// number reads an unsigned number of up to four bytes.
func (b *flatBuffer) number(at, size int64) int64 {
	var word [4]byte
	copy(word[:], b.bytes(at, size))
	return int64(binary.LittleEndian.Uint32(word[:]))
}

func (b *flatBuffer) follow(at int64) int64 { return at + b.number(at, 4) }

func (b *flatBuffer) text(at int64) string {
	if at == 0 {
		return ""
	}
	return string(b.bytes(at+4, b.number(at, 4)))
}

// slot returns the position of a table's member, or zero if either is absent.
// A table starts with the distance back to its list of offsets, which starts with two lengths.
func (b *flatBuffer) slot(table, slot int64) int64 {
	if table == 0 {
		return 0
	}
	offsets := table - int64(int32(b.number(table, 4)))
	entry := 4 + 2*slot
	if entry >= b.number(offsets, 2) {
		return 0
	}
	if offset := b.number(offsets+entry, 2); offset != 0 {
		return table + offset
	}
	return 0
}

// child returns the position of the table, vector or text that a member points to, or zero.
func (b *flatBuffer) child(table, slot int64) int64 {
	if at := b.slot(table, slot); at != 0 {
		return b.follow(at)
	}
	return 0
}

func (b *flatBuffer) scalar(table, slot, size, ifAbsent int64) int64 {
	if at := b.slot(table, slot); at != 0 {
		return b.number(at, size)
	}
	return ifAbsent
}
