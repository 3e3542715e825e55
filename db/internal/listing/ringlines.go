package listing

import (
	"context"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/db/internal/rings"
)

// encodeRings is Encode for a direct search of links. Where all choices of a ring have the same line, it
// makes the line once and repeats it.
func (l *Listing) encodeRings(ctx context.Context, newEncoder order.NewEncoder, deliver func([]byte) bool) error {
	links, err := rings.ReadLinks(ctx, l.Reader, l.All())
	if err != nil {
		return err
	}
	newVisitor := func(out *kernel.Output[byte]) kernel.RingVisitor {
		w := &ringWriter{run: l.Run, out: out, counter: l.Report.NewCounter(), census: l.Report.NewCensus()}
		if l.ByChoice && l.Rules.Chronological {
			w.encode = newEncoder(l.lineNaming())
			return w.writeEachChoice
		}
		w.encode = newEncoder(l.Naming)
		return w.writeRing
	}
	return l.Outcome(kernel.EncodeRings(ctx, links.Graph, links.Search, newVisitor, deliver))
}

// ringWriter makes lines of rings, on one goroutine.
type ringWriter struct {
	_        [64]byte
	run      *engine.Run
	out      *kernel.Output[byte]
	encode   kernel.Encoder[byte]
	counter  *report.Counter
	census   *report.Census
	block    cycles.Block
	links    []cycles.Link
	vertices []uint32
	line     []byte
	_        [64]byte
}

func (w *ringWriter) writeLine(vertices []uint32) {
	w.block.Set(vertices)
	w.out.Items = w.encode(w.out.Items, &w.block)
	w.counter.Add(1)
}

func (w *ringWriter) writeRing(ring *kernel.Ring) bool {
	lines := uint64(1)
	if w.run.ByChoice {
		var err error
		lines, err = ring.Count()
		if err != nil {
			lines = math.MaxUint64 // no one will read that far
		}
		w.census.Add(ring.Vertices, lines)
	}
	begin := len(w.out.Items)
	w.writeLine(ring.Vertices)
	if lines == 1 {
		return w.out.HandOn()
	}
	w.line = append(w.line[:0], w.out.Items[begin:]...)
	for ; lines > 1 && w.out.HandOn() && (lines%1024 > 0 || w.run.Context().Err() == nil); lines-- {
		if len(w.line) == 0 { // the encoder keeps the cycles
			w.out.Items = w.encode(w.out.Items, &w.block)
		}
		w.out.Items = append(w.out.Items, w.line...)
		w.counter.Add(1)
	}
	return w.out.HandOn()
}

func (w *ringWriter) writeEachChoice(ring *kernel.Ring) bool {
	before := w.counter.Count()
	more := ring.Choices(func(choice []cycles.Link) bool {
		w.links = append(w.links[:0], choice...)
		w.run.Speller.RotateLinks(w.links)
		w.vertices = naming.AppendVertices(w.vertices[:0], w.links)
		w.writeLine(w.vertices)
		return w.out.HandOn()
	})
	w.census.Add(ring.Vertices, w.counter.Count()-before)
	return more
}
