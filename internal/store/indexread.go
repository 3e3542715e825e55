package store

import (
	"context"
	"encoding/binary"
	"slices"
)

// Place is where a cycle is in an index. Places rise as cycles are read, and later changes never
// move a cycle.
type Place uint64

// Index returns the record of the named index, or nil.
func (r *Record) Index(name string) *IndexRecord {
	if at := slices.IndexFunc(r.Indexes, func(x IndexRecord) bool { return x.Name == name }); at >= 0 {
		return &r.Indexes[at]
	}
	return nil
}

// IndexSize estimates the bytes that an index takes on disk.
func (v *View) IndexSize(x *IndexRecord) int64 { return v.store.diskSize(x.Area) }

func decodeCounts(data []byte) (counts LengthCounts, err error) {
	if data == nil {
		return nil, nil
	}
	u := unpack(data)
	counts.layout("").read(u)
	return counts, u.done("the counts of a vertex in an index")
}

// CountsAt returns the number of an index's cycles that contain a vertex.
func (v *View) CountsAt(x *IndexRecord, vertex uint32) (LengthCounts, error) {
	data, err := get(v.reader, x.Area.key32(countTable, vertex))
	if err != nil {
		return nil, err
	}
	return decodeCounts(data)
}

// ScanCounts visits the counts of every vertex that lies on a cycle of an index.
func (v *View) ScanCounts(x *IndexRecord, visit func(vertex uint32, counts LengthCounts)) error {
	return scanPrefix(v.reader, x.Area.key(countTable), func(key, value []byte) error {
		counts, err := decodeCounts(value)
		if len(key) != tablePrefixLength+4 || binary.BigEndian.Uint32(key[tablePrefixLength:]) >= v.IDs {
			return damaged("an index has counts for a vertex that does not exist")
		}
		visit(binary.BigEndian.Uint32(key[tablePrefixLength:]), counts)
		return err
	})
}

func (x *IndexRecord) postings() pairTable { return pairTable{x.Area, postingTable, MaxVertices} }

// nextCommonBlock returns the first block from a number on that has all the vertices, or x.Blocks.
// It leaps from list to list, so a hub's long list is not read beside a short one.
func nextCommonBlock(x *IndexRecord, postings []pager, vertices []uint32, number uint32) (uint32, error) {
	for i, agreed := 0, 0; agreed < len(vertices) && number < x.Blocks; i = (i + 1) % len(vertices) {
		next := x.Blocks
		_, last := row(vertices[i])
		err := visitPairs(postings[i], makePair(vertices[i], number), last, func(part []bundle) bool {
			next = part[0].pair.neighbor()
			return false
		})
		if err != nil {
			return 0, err
		}
		agreed++
		if next != number {
			number, agreed = next, 1
		}
	}
	return number, nil
}

// ScanIndex visits, from a place on and until visit returns false, the cycles of the blocks that
// have all the given vertices. Some of those cycles may lack them.
func (v *View) ScanIndex(ctx context.Context, x *IndexRecord, vertices []uint32, from Place, visit func(Cycle, Place) bool) (err error) {
	it, err := newIterator(v.reader, x.Area.key(blockTable))
	if err != nil {
		return err
	}
	postings := make([]pager, len(vertices))
	for i := range postings {
		postings[i] = &pairReader{pairTable: x.postings(), reader: v.reader}
	}
	defer func() {
		err = firstError(err, classify(it.Close()))
		for _, p := range postings {
			err = firstError(err, p.close())
		}
	}()
	var b block
	var u unpacker
	for number := uint32(min(from/cyclesPerBlock, MaxVertices)); ctx.Err() == nil; number++ {
		number, err = nextCommonBlock(x, postings, vertices, number)
		if err != nil || number >= x.Blocks {
			return err
		}
		wanted := number
		number = x.Blocks
		err = scanFrom(it, x.Area.key32(blockTable, wanted), func(key, value []byte) error {
			if len(key) != tablePrefixLength+4 {
				return damaged("a block of an index has a wrong key")
			}
			number = binary.BigEndian.Uint32(key[tablePrefixLength:])
			return firstError(b.decode(&u, value, v.IDs, x.Query.PerEdge), errStop)
		})
		if err == nil && len(vertices) > 0 && number != wanted {
			err = damaged("index %q points to a block that is missing", x.Name)
		}
		if err != nil || number >= x.Blocks {
			return err
		}
		for slot := range b.ends {
			place := Place(number)*cyclesPerBlock + Place(slot)
			if c := b.at(slot); place >= from && len(c.Vertices) > 0 && !visit(c, place) {
				return nil
			}
		}
	}
	return context.Cause(ctx)
}
