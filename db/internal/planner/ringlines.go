package planner

import (
	"context"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
)

// encodeByLinks is Encode for a search of links. Where all choices of a ring have the same line, it
// makes the line once and repeats it.
func (r *Run) encodeByLinks(ctx context.Context, newEncoder func(*Naming) cycles.Encoder[byte], deliver func([]byte) bool) error {
	x, err := r.indexToList()
	if err != nil {
		return err
	}
	if x != nil || r.staysNearby() || r.sliced() || r.baseline != nil || r.sorted() || r.query.Limit > 0 || (r.view.Undirected && r.byChoice) {
		return r.encodeInTurn(ctx, nil, newEncoder, deliver)
	}
	source, search, err := r.linkSource(ctx, toList)
	if err != nil {
		return err
	}
	newVisitor := func(out *cycles.Output[byte]) cycles.RingVisitor {
		w := &ringWriter{run: r, out: out, counter: r.meter.counter(), census: r.newCensus()}
		if r.byChoice && r.rules.Chronological {
			w.encode = newEncoder(r.lineNaming())
			return w.writeEachChoice
		}
		w.encode = newEncoder(r.Naming)
		return w.writeRing
	}
	return r.outcome(cycles.EncodeRings(ctx, source, search, newVisitor, deliver))
}

// ringWriter makes lines of rings, on one goroutine.
type ringWriter struct {
	_        [64]byte
	run      *Run
	out      *cycles.Output[byte]
	encode   cycles.Encoder[byte]
	counter  *counter
	census   *ringCensus
	block    cycles.Block
	links    []cycles.Link
	vertices []uint32
	line     []byte
	_        [64]byte
}

func (w *ringWriter) writeLine(vertices []uint32) {
	w.block.Set(vertices)
	w.out.Items = w.encode(w.out.Items, &w.block)
	w.counter.add(1)
}

func (w *ringWriter) writeRing(ring *cycles.Ring) bool {
	lines := uint64(1)
	if w.run.byChoice {
		var err error
		lines, err = ring.Count()
		if err != nil {
			lines = math.MaxUint64 // no one will read that far
		}
		w.census.add(ring.Vertices, lines)
	}
	begin := len(w.out.Items)
	w.writeLine(ring.Vertices)
	if lines == 1 {
		return w.out.HandOn()
	}
	w.line = append(w.line[:0], w.out.Items[begin:]...)
	for ; lines > 1 && w.out.HandOn() && (lines%1024 > 0 || w.run.ctx.Err() == nil); lines-- {
		if len(w.line) == 0 { // the encoder keeps the cycles
			w.out.Items = w.encode(w.out.Items, &w.block)
		}
		w.out.Items = append(w.out.Items, w.line...)
		w.counter.add(1)
	}
	return w.out.HandOn()
}

func (w *ringWriter) writeEachChoice(ring *cycles.Ring) bool {
	before := w.counter.count
	more := ring.Choices(func(choice []cycles.Link) bool {
		w.links = append(w.links[:0], choice...)
		w.run.rotateLinks(w.links)
		w.vertices = appendVertices(w.vertices[:0], w.links)
		w.writeLine(w.vertices)
		return w.out.HandOn()
	})
	w.census.add(ring.Vertices, w.counter.count-before)
	return more
}
