package index

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Change is what a change of the graph means for the cycles of one definition.
type Change struct {
	// Lost holds, for each cycle that is gone, a pair of vertices that the cycle has.
	Lost []cycles.Edge
	// Broken reports whether a stored cycle is gone.
	Broken func(Cycle) bool
	// Made finds the new cycles.
	Made Search
}

// Edit brings the index in line with a change, and returns how many cycles came and went. It reads
// only the blocks that have both ends of a lost pair. After an error, both the index and what has
// been written must be discarded. vertices is as for [Index.View].
func (x *Index) Edit(ctx context.Context, storage Storage, vertices uint32, change Change) (made, broke int64, err error) {
	e := &editor{View: x.View(storage, vertices), storage: storage, postings: pairs.NewEditor(postings, storage), changes: vertexCounts{}}
	x.Counts = slices.Clone(x.Counts) // an older copy of the index may share them
	before := x.Counts.Total()
	if err := e.remove(ctx, change.Lost, change.Broken); err != nil {
		return 0, 0, err
	}
	kept := x.Counts.Total()
	if err := change.Made.each(e.add); err != nil {
		return 0, 0, err
	}
	return x.Counts.Total() - kept, before - kept, e.finish()
}

// editor changes one block at a time, and the counts of vertices at the end.
type editor struct {
	*View
	storage  Storage
	postings *pairs.Editor
	changes  vertexCounts
	packer   codec.Packer
	// last is the block that new cycles go to; nil before the first.
	last *openBlock
}

// openBlock is a block that is being changed.
type openBlock struct {
	block
	number uint32
	posted []uint32 // the vertices whose postings name it
}

func (e *editor) read(number uint32) (*openBlock, error) {
	b := &openBlock{number: number}
	data, err := e.storage.Get(numberedKey(blockTable, number))
	if data != nil {
		err = b.decode(&e.unpacker, data, e.vertices, e.perEdge)
	}
	b.posted = b.members()
	return b, err
}

// write stores a block, and brings the postings in line with its vertices.
func (e *editor) write(b *openBlock) error {
	members := b.members()
	if err := cmp.Or(e.post(b.number, members, b.posted, 1), e.post(b.number, b.posted, members, -1)); err != nil {
		return err
	}
	key := numberedKey(blockTable, b.number)
	if len(members) == 0 {
		return e.storage.Delete(key)
	}
	return e.storage.Set(key, b.encode(&e.packer))
}

// post adds (by 1) or removes (by -1) a block in the postings of some vertices, but for others.
func (e *editor) post(number uint32, vertices, except []uint32, by int64) error {
	for _, v := range vertices {
		if _, found := slices.BinarySearch(except, v); found {
			continue
		}
		if _, err := e.postings.Add(pairs.Make(v, number), by); err != nil {
			return err
		}
	}
	return nil
}

func (e *editor) count(c Cycle, by int64) {
	e.index.Counts.add(len(c.Vertices), by)
	e.changes.add(c, by)
}

func (e *editor) remove(ctx context.Context, lost []cycles.Edge, broken func(Cycle) bool) error {
	numbers, err := e.blocksWith(ctx, lost)
	if err != nil {
		return err
	}
	for _, number := range numbers {
		b, err := e.read(number)
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		var kept block
		for slot := range b.ends {
			c := b.at(slot)
			if len(c.Vertices) > 0 && broken(c) {
				e.count(c, -1)
				c = Cycle{}
			}
			kept.add(c)
		}
		if len(kept.vertices) == len(b.vertices) {
			continue
		}
		b.block = kept
		if err := e.write(b); err != nil {
			return err
		}
	}
	return nil
}

// blocksWith returns, in order, the blocks that have both vertices of one of the pairs.
func (e *editor) blocksWith(ctx context.Context, ends []cycles.Edge) ([]uint32, error) {
	numbers, pagers := map[uint32]bool{}, []pairs.Pager{e.postings, e.postings}
	for _, pair := range ends {
		for next := uint32(0); next < e.index.Blocks; {
			number, err := e.index.nextCommonBlock(pagers, []uint32{pair.From, pair.To}, next)
			if err := cmp.Or(err, context.Cause(ctx)); err != nil {
				return nil, err
			}
			if number < e.index.Blocks {
				numbers[number] = true
			}
			next = number + 1
		}
	}
	return slices.Sorted(maps.Keys(numbers)), nil
}

// add puts a cycle in, after all the others.
func (e *editor) add(c Cycle) error {
	if e.last == nil || e.last.full() {
		if err := e.makeRoom(); err != nil {
			return err
		}
	}
	e.last.add(c)
	e.count(c, 1)
	return nil
}

// makeRoom opens the last stored block if it has a free slot, and otherwise a new one.
func (e *editor) makeRoom() (err error) {
	switch {
	case e.last != nil:
		err = e.write(e.last)
	case e.index.Blocks > 0:
		e.last, err = e.read(e.index.Blocks - 1)
		// A block that has been deleted must not hand out its places again.
		if len(e.last.ends) > 0 && !e.last.full() {
			return err
		}
	}
	if err != nil {
		return err
	}
	if e.last == nil {
		e.last = &openBlock{}
	}
	e.last.reset()
	e.last.posted = nil
	e.last.number, err = e.index.newBlockNumber()
	return err
}

// finish writes what has been held back.
func (e *editor) finish() error {
	if e.last != nil {
		if err := e.write(e.last); err != nil {
			return err
		}
	}
	for v, changes := range e.changes {
		counts, err := e.CountsAt(v)
		if err != nil {
			return err
		}
		for _, change := range *changes {
			counts.add(change.Length, change.Cycles)
		}
		if key := numberedKey(countTable, v); len(counts) == 0 {
			err = e.storage.Delete(key)
		} else {
			err = e.storage.Set(key, counts.encode(&e.packer))
		}
		if err != nil {
			return err
		}
	}
	return e.postings.Flush()
}
