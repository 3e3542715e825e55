package build

import (
	"cmp"
	"context"
	"encoding/binary"
	"runtime"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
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
func (l *Loader) draft(d *columns.Attributes) []byte {
	l.row.Time, l.row.Extra = d.Time, nil
	l.row.Amount, l.extra = columns.SplitAttributes(d.Amount, d.Label, d.InSheets())
	l.buf = binary.BigEndian.AppendUint64(l.buf[:0], sortable(d.Time))
	l.buf = binary.AppendVarint(l.buf, int64(l.row.Amount))
	if l.extra.HasProperties || l.extra.Amount != "" || l.extra.Label != "" {
		l.row.Extra, l.sheets = &l.extra, l.sheets || l.extra.HasProperties
		l.record.NoteProperties(d.Properties)
		l.buf = l.extra.Append(l.buf)
		l.buf = d.AppendSheeted(l.buf)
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
		if d.extras == nil || len(d.extras) >= 1<<10 {
			d.extras = make(map[string]*columns.Extra, len(d.extras))
		}
		row.Extra = new(columns.ReadExtra(&codec.Varints{Data: encoded}))
		d.extras[string(encoded)] = row.Extra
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
func (l *Loader) writeRows(ctx context.Context, out layers.Output, final []uint32, binOf []uint16) error {
	count := int(binOf[len(binOf)-1]) + 1
	bins := spill.NewBins(draftSpace(l.space), count)
	defer bins.Close()
	in := spill.NewNumbers(l.space.Part(8), l.record.Edges)
	defer in.Close()
	err := parallel.All(
		func() error { return l.distribute(ctx, bins, in, final, binOf) },
		func() error { return l.writeTimeline(ctx, out, final) },
	)
	if err != nil {
		return err
	}
	l.bare.Close()
	l.drafts.Close()
	writeIn := func() error {
		_, err := layers.WriteLists(ctx, out, layers.In, in)
		return err
	}
	return parallel.All(writeIn, func() error { return l.writeSections(ctx, out, bins, count) })
}

// writeSections writes what count bins hold, on all cores.
func (l *Loader) writeSections(ctx context.Context, out layers.Output, bins *spill.Bins, count int) error {
	sections := cutSections(bins, count)
	workers := min(runtime.GOMAXPROCS(0)+1, len(sections)) // one may be waiting for the disk
	memory := l.space.Memory / 4 / int64(workers)
	keys := layers.NewKeySorter(draftSpace(l.space), l.record.Edges)
	defer keys.Close()
	err := parallel.InTurns(workers, len(sections), func(i int) error { return sections[i].write(ctx, out, keys, memory) })
	if err == nil {
		l.run.Keys, err = keys.Write(ctx, out)
	}
	for _, s := range sections {
		l.run.Pairs += s.pairs
		l.record.Serials = max(l.record.Serials, s.serials)
	}
	return err
}

// A section has table files of its own, which must be worth their making.
const leastBinsPerSection, mostSections = 16, 8

// section is a range of a load's bins that one goroutine sorts and writes. A page and a chunk end
// with it, so the cuts depend on the graph alone, and never on the number of cores.
type section struct {
	bins       *spill.Bins
	begin, end int
	last       bool

	// What it held, once it is written: the number of pairs, and the highest serial.
	pairs, serials int64
}

// cutSections shares out count bins evenly. The number of sections is a power of two, as that of
// cores tends to be.
func cutSections(bins *spill.Bins, count int) []section {
	n := 1
	for n < mostSections && 2*n*leastBinsPerSection <= count {
		n *= 2
	}
	sections := make([]section, n)
	for i := range sections {
		sections[i] = section{bins: bins, begin: i * count / n, end: (i + 1) * count / n, last: i == n-1}
	}
	return sections
}

// write writes the section's out-lists, chunks and properties, and sorts within the given memory.
func (s *section) write(ctx context.Context, out layers.Output, keys *layers.KeySorter, memory int64) (err error) {
	s.pairs, err = layers.WritePart(ctx, out, keys, s.last, func(w *layers.PartWriter) error { return s.drain(memory, w) })
	return err
}

// drain writes the edges in order.
func (s *section) drain(memory int64, w *layers.PartWriter) error {
	var drafts draftReader
	var row columns.Row
	var highest int64
	err := s.bins.Drain(s.begin, s.end, memory, func(key uint64, draft []byte) error {
		if len(draft) == 0 {
			bare := layers.Bare(pairs.Pair(key))
			return w.Add(&bare, nil)
		}
		previous := row.ID
		row.Pair = pairs.Pair(key)
		properties := drafts.read(&row, draft)
		row.Serial = loadedSerial(&row.ID, &previous)
		highest = max(highest, row.Serial)
		return w.Add(&row, properties)
	})
	s.serials = highest
	return err
}

// loadedSerial returns the serial of an edge of a load, given the edge before it. Those of the edges that
// have the same pair and time rise by two.
func loadedSerial(id, previous *columns.ID) int64 {
	if previous.Serial > 0 && previous.Pair == id.Pair && previous.Time == id.Time {
		return previous.Serial + 2
	}
	return columns.FirstSerial(id.Pair)
}
