package store

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/spill"
	"github.com/lcdb-go/lcdb/query"
)

// ErrIndexTooLarge is exported and documented by package db.
var ErrIndexTooLarge = errors.New("the index would be too large")

var errOutOfBlocks = errors.New("the index has used up its block numbers; optimize the graph")

// vertexCounts counts cycles by vertex and length.
type vertexCounts map[uint32]*LengthCounts

func (c vertexCounts) of(v uint32) *LengthCounts {
	if c[v] == nil {
		c[v] = &LengthCounts{}
	}
	return c[v]
}

func encodeCounts(p *packer, counts LengthCounts) []byte {
	p.buf.Reset()
	counts.layout("").write(p)
	return p.buf.Bytes()
}

// BuildIndex writes an index of the cycles that list yields, and enters it in the graph's record.
// It gives up once the index is larger than maxSize.
func (t *Txn) BuildIndex(
	ctx context.Context, name string, q query.Query, memory, maxSize int64, list func(add func(Cycle) bool) error,
) error {
	b, err := t.store.newBulk()
	if err != nil {
		return err
	}
	defer b.discard()
	builder := &indexBuilder{
		record: IndexRecord{Name: name, Area: b.area, Query: q}, packer: newPacker(), room: maxSize,
		postings: spill.NewNumbers(t.store.space(memory).Part(2), 1<<16),
		counts:   make([]LengthCounts, t.IDs), lastBlock: make([]uint32, t.IDs),
	}
	defer builder.postings.Close()
	err = b.write(ctx, func(w *tableWriter) error {
		var failure error
		err := list(func(c Cycle) bool {
			failure = builder.add(w, c)
			return failure == nil
		})
		err = firstError(failure, err)
		if err != nil {
			return err
		}
		return builder.finish(w)
	})
	if err == nil {
		err = b.ingest()
	}
	if err == nil {
		t.Indexes, t.dirty = append(t.Indexes, builder.record), true
		slices.SortFunc(t.Indexes, func(a, b IndexRecord) int { return strings.Compare(a.Name, b.Name) })
	}
	return err
}

type indexBuilder struct {
	record    IndexRecord
	block     block
	packer    *packer
	postings  *spill.Numbers
	counts    []LengthCounts
	lastBlock []uint32 // for each vertex, one more than the last block that it was in
	room      int64
}

func (b *indexBuilder) add(w *tableWriter, c Cycle) error {
	b.block.add(c)
	b.record.Counts.add(len(c.Vertices), 1)
	for _, v := range c.Vertices {
		b.counts[v].add(len(c.Vertices), 1)
		if number := b.record.Blocks; b.lastBlock[v] != number+1 {
			b.lastBlock[v], b.room = number+1, b.room-2
			if err := b.postings.Add(uint64(makePair(v, number))); err != nil {
				return err
			}
		}
	}
	if len(b.block.ends) < cyclesPerBlock {
		return nil
	}
	return b.writeBlock(w)
}

func (b *indexBuilder) writeBlock(w *tableWriter) error {
	value := b.block.encode(b.packer)
	b.room -= int64(len(value))
	if b.room < 0 || b.record.Blocks == MaxVertices {
		return ErrIndexTooLarge
	}
	b.block.reset()
	b.record.Blocks++
	return w.set(b.record.Area.key32(blockTable, b.record.Blocks-1), value)
}

func (b *indexBuilder) finish(w *tableWriter) (err error) {
	if len(b.block.ends) > 0 {
		err = b.writeBlock(w)
	}
	for v, counts := range b.counts {
		if len(counts) > 0 && err == nil {
			err = w.set(b.record.Area.key32(countTable, uint32(v)), encodeCounts(b.packer, counts))
		}
	}
	pages := &pageWriter{out: w, area: b.record.Area, table: postingTable}
	if err == nil {
		err = b.postings.Drain(pages.add)
	}
	if err == nil {
		err = pages.flush(lastPage)
	}
	return err
}

// DropIndex takes an index out of the graph's record.
func (t *Txn) DropIndex(x *IndexRecord) {
	area := x.Area
	t.obsolete, t.dirty = append(t.obsolete, area), true
	t.Indexes = slices.DeleteFunc(t.Indexes, func(other IndexRecord) bool { return other.Area == area })
}

// IndexEditor changes an index within a transaction: first Remove, then Add, then Finish.
type IndexEditor struct {
	txn      *Txn
	record   *IndexRecord
	postings pairEditor
	changes  vertexCounts
	unpacker unpacker

	open    bool // block has been read, as number, and had these members
	block   block
	number  uint32
	members []uint32
}

// EditIndex starts to change one of the transaction's indexes.
func (t *Txn) EditIndex(x *IndexRecord) *IndexEditor {
	return &IndexEditor{txn: t, record: x, postings: pairEditor{pairTable: x.postings(), batch: t.batch}, changes: vertexCounts{}}
}

func (e *IndexEditor) read(number uint32) error {
	data, err := get(e.txn.reader, e.record.Area.key32(blockTable, number))
	e.block.reset()
	if data != nil {
		err = e.block.decode(&e.unpacker, data, e.txn.IDs, e.record.Query.PerEdge)
	}
	e.open, e.number, e.members = true, number, e.block.members()
	return err
}

// write stores the open block, and brings the lookups up to date with its members.
func (e *IndexEditor) write() (err error) {
	now := e.block.members()
	for by, lists := range map[int64][2][]uint32{1: {now, e.members}, -1: {e.members, now}} {
		for _, v := range lists[0] {
			if _, both := slices.BinarySearch(lists[1], v); !both && err == nil {
				_, err = e.postings.add(makePair(v, e.number), by)
			}
		}
	}
	key := e.record.Area.key32(blockTable, e.number)
	e.open = false
	if len(now) == 0 {
		return firstError(err, e.txn.batch.Delete(key, nil))
	}
	return firstError(err, e.txn.checkSize(), e.txn.batch.Set(key, e.block.encode(e.txn.packer), nil))
}

func (e *IndexEditor) count(c Cycle, by int64) {
	e.record.Counts.add(len(c.Vertices), by)
	for _, v := range c.Vertices {
		e.changes.of(v).add(len(c.Vertices), by)
	}
}

// Remove takes out the cycles that doomed accepts, from the blocks that have both vertices of one
// of the pairs. It returns how many.
func (e *IndexEditor) Remove(ctx context.Context, pairs [][2]uint32, doomed func(Cycle) bool) (removed int64, err error) {
	numbers := map[uint32]bool{}
	for _, ends := range pairs {
		for number := uint32(0); ; number++ {
			number, err = nextCommonBlock(e.record, []pager{&e.postings, &e.postings}, ends[:], number)
			err = firstError(err, context.Cause(ctx))
			if err != nil {
				return 0, err
			}
			if number >= e.record.Blocks {
				break
			}
			numbers[number] = true
		}
	}
	for _, number := range slices.Sorted(maps.Keys(numbers)) {
		if err := firstError(e.read(number), context.Cause(ctx)); err != nil {
			return 0, err
		}
		var kept block
		for slot := range e.block.ends {
			c := e.block.at(slot)
			if len(c.Vertices) > 0 && doomed(c) {
				e.count(c, -1)
				c, removed = Cycle{}, removed+1
			}
			kept.add(c)
		}
		e.open = false
		if len(kept.vertices) < len(e.block.vertices) {
			e.block = kept
			if err == nil {
				err = e.write()
			}
		}
	}
	return removed, err
}

// Add puts a cycle in, after all the others.
func (e *IndexEditor) Add(c Cycle) (err error) {
	if !e.open && e.record.Blocks > 0 {
		err = e.read(e.record.Blocks - 1)
		if len(e.block.ends) == 0 || len(e.block.ends) == cyclesPerBlock {
			e.open = false // a block that has been deleted must not hand out its places again
		}
	} else if e.open && len(e.block.ends) == cyclesPerBlock {
		err = e.write()
	}
	if !e.open {
		if e.record.Blocks == MaxVertices {
			return errOutOfBlocks
		}
		e.block.reset()
		e.open, e.number, e.members = true, e.record.Blocks, nil
		e.record.Blocks++
	}
	e.block.add(c)
	e.count(c, 1)
	return err
}

// Finish writes what has been held back.
func (e *IndexEditor) Finish() (err error) {
	if e.open {
		err = e.write()
	}
	for v, changes := range e.changes {
		counts, readErr := e.txn.CountsAt(e.record, v)
		for _, change := range *changes {
			counts.add(change.Length, change.Count)
		}
		if key := e.record.Area.key32(countTable, v); len(counts) == 0 {
			err = firstError(err, readErr, e.txn.batch.Delete(key, nil))
		} else {
			err = firstError(err, readErr, e.txn.batch.Set(key, encodeCounts(e.txn.packer, counts), nil))
		}
	}
	return firstError(err, e.postings.flush())
}

// FreeSpace returns the bytes that the store's disk has left, if that is known.
func (s *Store) FreeSpace() (int64, bool) {
	usage, err := s.folder.fs.GetDiskUsage(s.folder.path)
	return int64(usage.AvailBytes), err == nil && s.onDisk
}
