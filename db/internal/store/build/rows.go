package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"runtime"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
)

// A load sorts the edges that have attributes by distribution. They wait in the order of arrival until
// the vertices have their final ids. Then each goes to the bin of its tail. A bin is a range of tails
// with few enough edges to be sorted within the processor's cache, and the bins yield both the out-lists
// and the chunks, a [section] at a time.
//
// Meanwhile an edge is an item: its pair, and a *draft* of its attributes. A draft is the time in 8
// bytes that sort as it does, and the amount's columns.Decimal as a varint. Only if there is more do
// a columns.Extra and the properties follow. A bare edge has an empty draft.

const (
	// degreePerBin is the sum of the degrees of a bin's tails, and so about twice its edges.
	degreePerBin = 1 << 15
	mostBins     = 1 << 11
	// mostDraftsHeld is the memory for drafts where there is a disk. They are written and read in
	// large blocks, so holding more of them would be no faster.
	mostDraftsHeld = 32 << 20
)

func draftSpace(space spill.Space) spill.Space {
	space = space.Part(4)
	if space.Dir != "" {
		space.Memory = min(space.Memory, mostDraftsHeld)
	}
	return space
}

// draft returns the draft of some attributes, and sets the loader's row. Both are valid until the next call.
func (l *Loader) draft(d *Attributes) []byte {
	l.row.Time, l.row.Extra = d.Time, nil
	l.row.Amount, l.extra = columns.SplitAttributes(d.Amount, d.Label, d.inSheets())
	l.buf = binary.BigEndian.AppendUint64(l.buf[:0], sortable(d.Time))
	l.buf = binary.AppendVarint(l.buf, int64(l.row.Amount))
	if l.extra.HasProperties || l.extra.Amount != "" || l.extra.Label != "" {
		l.row.Extra, l.sheets = &l.extra, l.sheets || l.extra.HasProperties
		l.record.noteProperties(d.Properties)
		l.buf = l.extra.Append(l.buf)
		l.buf = d.appendSheeted(l.buf)
	}
	return l.buf
}

// sortable returns a number that sorts as the time does.
func sortable(time int64) uint64 { return uint64(time) ^ 1<<63 }

// draftReader turns drafts into rows, which share their extras as far as a small memory allows.
type draftReader struct {
	extras map[string]*columns.Extra
	// The first, which is often the only one.
	encoded string
	first   *columns.Extra
}

// read sets all of a row but its pair and serial, and returns the properties as they are stored.
func (d *draftReader) read(row *columns.Row, draft []byte) (properties []byte) {
	amount, n := binary.Varint(draft[8:])
	row.Time = int64(binary.BigEndian.Uint64(draft) ^ 1<<63)
	row.Amount = columns.Decimal(amount)
	row.Extra = nil
	rest := draft[8+n:]
	if len(rest) == 0 {
		return nil
	}
	r := codec.Varints{Data: rest}
	r.Unsigned()
	r.Bytes()
	r.Bytes()
	encoded := rest[:len(rest)-len(r.Data)]
	if string(encoded) == d.encoded {
		row.Extra = d.first
		return r.Data
	}
	row.Extra = d.extras[string(encoded)]
	if row.Extra == nil {
		if len(d.extras) >= 1<<10 {
			clear(d.extras)
		}
		row.Extra = new(columns.ReadExtra(&codec.Varints{Data: encoded}))
		remember(&d.extras, string(encoded), row.Extra)
	}
	if d.first == nil {
		d.encoded, d.first = string(encoded), row.Extra
	}
	return r.Data
}

// assignBins returns the bin of each final id, given the degree of each.
func assignBins(degrees []uint32, edges int64) []uint16 {
	perBin := max(degreePerBin, 2*edges/mostBins)
	bins := make([]uint16, len(degrees))
	var bin uint16
	var filled int64
	for id, degree := range degrees {
		if filled >= perBin {
			bin++
			filled = 0
		}
		bins[id] = bin
		filled += int64(degree)
	}
	return bins
}

// distribute puts every edge, with its final ids, into the bin of its tail, and its reversed pair into in.
func (l *Loader) distribute(ctx context.Context, bins *spill.Bins, in *spill.Numbers, final []uint32, binOf []uint16) error {
	var renumbered []uint64
	err := l.bare.Replay(func(batch []uint64) error {
		renumbered = renumber(renumbered[:0], batch, final)
		for _, p := range renumbered {
			if err := bins.Add(int(binOf[pairs.Pair(p).Vertex()]), p, nil); err != nil {
				return err
			}
		}
		reverse(renumbered)
		return cmp.Or(in.Add(renumbered...), context.Cause(ctx))
	})
	if err != nil {
		return err
	}
	var numbers []uint16
	return l.drafts.Replay(0, func(items spill.Items) error {
		// The scattered reads are done first, so that they overlap.
		renumbered = appendKeys(renumbered[:0], items)
		renumbered = renumber(renumbered[:0], renumbered, final)
		numbers = numbers[:0]
		for _, p := range renumbered {
			numbers = append(numbers, binOf[pairs.Pair(p).Vertex()])
		}
		for i, p := range renumbered {
			var draft []byte
			_, draft, items = items.Next()
			if err := bins.Add(int(numbers[i]), p, draft); err != nil {
				return err
			}
		}
		reverse(renumbered)
		return cmp.Or(in.Add(renumbered...), context.Cause(ctx))
	})
}

func appendKeys(dst []uint64, items spill.Items) []uint64 {
	for len(items) > 0 {
		var key uint64
		key, _, items = items.Next()
		dst = append(dst, key)
	}
	return dst
}

// writeRows writes the lists, the chunks and the properties of a graph that has attributes.
func (l *Loader) writeRows(ctx context.Context, b *bulk, final []uint32, binOf []uint16) error {
	count := int(binOf[len(binOf)-1]) + 1
	bins := spill.NewBins(draftSpace(l.space), count)
	defer bins.Close()
	in := spill.NewNumbers(l.space.Part(8), l.record.Edges)
	defer in.Close()
	err := together(
		func() error { return l.distribute(ctx, bins, in, final, binOf) },
		func() error { return l.writeTimeline(ctx, b, final) },
	)
	if err != nil {
		return err
	}
	l.bare.Close()
	l.drafts.Close()
	writeIn := func() error {
		_, err := layers.WriteLists(ctx, b, layers.In, in)
		return err
	}
	return together(writeIn, func() error { return l.writeSections(ctx, b, bins, count) })
}

// writeSections writes what count bins hold, on all cores.
func (l *Loader) writeSections(ctx context.Context, b *bulk, bins *spill.Bins, count int) error {
	sections := cutSections(bins, count)
	workers := min(runtime.GOMAXPROCS(0)+1, len(sections)) // one may be waiting for the disk
	memory := l.space.Memory / 4 / int64(workers)
	keys := layers.NewKeySorter(draftSpace(l.space), l.record.Edges)
	defer keys.Close()
	err := inTurns(workers, len(sections), func(i int) error { return sections[i].write(ctx, b, keys, memory) })
	if err == nil {
		l.run.Keys, err = keys.Write(ctx, b)
	}
	for _, s := range sections {
		l.run.Pairs += s.pairs
		l.record.Serials = max(l.record.Serials, s.serials)
	}
	return err
}
