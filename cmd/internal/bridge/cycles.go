package bridge

import (
	"context"
	"encoding/binary"
	"math"
	"sync"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// endOfCycle is no vertex's number.
const endOfCycle = math.MaxUint32

// cycleWriter sends cycles as numbers. It has the library write them as lines, in which a name is the four bytes of its number.
type cycleWriter struct {
	*Exchange
	mu       sync.Mutex
	numberOf map[string]uint32
	unsent   []string

	runs  [][]byte // by length
	frame []byte
}

// WriteCycles sends the vertices of a query's cycles. Within a frame they are in order of length, and otherwise in the query's.
func (x *Exchange) WriteCycles(ctx context.Context, g *db.Reader, q query.Query) error {
	w := &cycleWriter{Exchange: x, numberOf: map[string]uint32{}}
	return g.WriteCycles(ctx, w, q, db.Layout{Close: "\xff\xff\xff\xff", Quote: w.appendNumber})
}

func (w *cycleWriter) appendNumber(dst []byte, name string) []byte {
	w.mu.Lock()
	defer w.mu.Unlock()
	number, isKnown := w.numberOf[name]
	if !isKnown {
		number = uint32(len(w.numberOf))
		w.numberOf[name], w.unsent = number, append(w.unsent, name)
	}
	return binary.LittleEndian.AppendUint32(dst, number)
}

func (w *cycleWriter) Write(lines []byte) (int, error) {
	w.mu.Lock()
	unsent := w.unsent
	w.unsent = nil
	w.mu.Unlock()
	if unsent != nil {
		w.Tell(names, unsent)
	}
	for begin, at := 0, 0; at < len(lines); at += 4 {
		if binary.LittleEndian.Uint32(lines[at:]) != endOfCycle {
			continue
		}
		length := (at - begin) / 4
		for len(w.runs) <= length {
			w.runs = append(w.runs, nil)
		}
		w.runs[length], begin = append(w.runs[length], lines[begin:at]...), at+4
	}
	w.frame = w.frame[:0]
	for length, run := range w.runs {
		if len(run) > 0 {
			w.frame = binary.LittleEndian.AppendUint32(w.frame, uint32(length))
			w.frame = binary.LittleEndian.AppendUint32(w.frame, uint32(len(run)/4/length))
			w.frame, w.runs[length] = append(w.frame, run...), run[:0]
		}
	}
	return len(lines), w.sendResult(cycles, w.frame)
}
