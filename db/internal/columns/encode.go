package columns

import (
	"encoding/binary"
	"slices"

	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// encoder makes the bytes that [Chunk] describes. The zero value is ready.
type encoder struct {
	buf     []byte
	numbers [5][perChunk]int64
	extras  []*Extra
	places  map[Extra]int64 // in extras, from 1
}

// encode returns the chunk of 1 to perChunk rows, valid until the next call. With follows, the rows'
// pairs must be consecutive in the out-lists.
func (e *encoder) encode(rows []Row, follows bool) []byte {
	e.buf = binary.AppendUvarint(e.buf[:0], uint64(len(rows)))
	if follows {
		e.appendMoves(rows)
	} else {
		e.appendPairs(rows)
	}
	e.appendAttributes(rows)
	e.buf = binary.AppendUvarint(e.buf, uint64(len(e.extras)))
	for _, extra := range e.extras {
		e.buf = extra.Append(e.buf)
	}
	return e.buf
}

func (e *encoder) appendMoves(rows []Row) {
	e.buf = append(e.buf, pairsFollow)
	e.buf = binary.AppendUvarint(e.buf, uint64(rows[0].Pair))
	e.buf = binary.AppendUvarint(e.buf, uint64(rows[len(rows)-1].Pair-rows[0].Pair))
	moves := e.numbers[0][:len(rows)]
	for i := range rows {
		moves[i] = 1
		if i > 0 && rows[i].Pair == rows[i-1].Pair {
			moves[i] = 0
		}
	}
	e.buf = appendPacked(e.buf, moves)
}

func (e *encoder) appendPairs(rows []Row) {
	e.buf = append(e.buf, pairsSpelt)
	tails, heads := e.numbers[0][:len(rows)], e.numbers[1][:len(rows)]
	for i := range rows {
		tails[i] = int64(rows[i].Pair.Vertex())
		heads[i] = int64(rows[i].Pair.Neighbor())
	}
	e.buf = appendPacked(e.buf, tails)
	e.buf = appendPacked(e.buf, heads)
}

func (e *encoder) appendAttributes(rows []Row) {
	e.extras = e.extras[:0]
	clear(e.places)
	// A row without a time borrows another's, which does not widen the column.
	var borrowed int64
	if at := slices.IndexFunc(rows, func(r Row) bool { return r.Time != NoTime }); at >= 0 {
		borrowed = rows[at].Time
	}
	shapes, times, serials, digits, extras := &e.numbers[0], &e.numbers[1], &e.numbers[2], &e.numbers[3], &e.numbers[4]
	for i := range rows {
		r := &rows[i]
		shapes[i] = r.Amount.places() << 1
		times[i] = borrowed
		if r.Time != NoTime {
			shapes[i] |= timed
			times[i] = r.Time
		}
		serials[i] = r.Serial
		digits[i] = r.Amount.digits()
		switch {
		case r.Extra == nil:
			extras[i] = 0
		case i > 0 && r.Extra == rows[i-1].Extra:
			extras[i] = extras[i-1]
		default:
			extras[i] = e.place(r.Extra)
		}
	}
	for column := range e.numbers {
		e.buf = appendPacked(e.buf, e.numbers[column][:len(rows)])
	}
}

// place returns an extra's place in the chunk's dictionary, and enters it if it is new.
func (e *encoder) place(extra *Extra) int64 {
	place, known := e.places[*extra]
	if known {
		return place
	}
	if e.places == nil {
		e.places = map[Extra]int64{}
	}
	e.extras = append(e.extras, extra)
	e.places[*extra] = int64(len(e.extras))
	return int64(len(e.extras))
}

// Append appends a byte that is 1 if there are properties, and then the amount and the label, each
// after its length.
func (e *Extra) Append(dst []byte) []byte {
	var flag byte
	if e.HasProperties {
		flag = 1
	}
	dst = append(dst, flag)
	dst = codec.AppendText(dst, e.Amount)
	return codec.AppendText(dst, e.Label)
}

// ReadExtra reads what [Extra.Append] wrote.
func ReadExtra(r *codec.Varints) Extra {
	return Extra{HasProperties: r.Unsigned() != 0, Amount: string(r.Bytes()), Label: string(r.Bytes())}
}
