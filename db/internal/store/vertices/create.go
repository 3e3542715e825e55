package vertices

import (
	"context"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Columns holds each property of a new graph's vertices, by provisional id.
type Columns map[string][]string

// Set gives a vertex a value that is not empty, and returns the one that it had.
func (c Columns) Set(id uint32, property, value string) (earlier string) {
	column := c[property]
	if int(id) >= len(column) {
		column = append(column, make([]string, int(id)+1-len(column))...)
		c[property] = column
	}
	earlier, column[id] = column[id], value
	return earlier
}

// Numbering gives the vertices of a new graph their final ids.
type Numbering struct {
	ByName []uint32 // the provisional ids, in name order
	Ranks  []uint32 // the position there of each final id
	Final  []uint32 // the final id of each provisional one
}

// Create writes the vertices of a new graph, whose names and properties are given by provisional id.
func Create(ctx context.Context, out layers.Output, names []string, values Columns, n Numbering) error {
	return parallel.All(
		func() error {
			return out.Write(ctx, func(w pairs.Setter) error { return writeIDs(ctx, w, names, n.Final) })
		},
		func() error {
			return out.Write(ctx, func(w pairs.Setter) error { return writeNames(w, names, n.ByName, n.Ranks) })
		},
		func() error { return out.Write(ctx, func(w pairs.Setter) error { return values.write(w, n) }) },
	)
}

func writeIDs(ctx context.Context, w pairs.Setter, names []string, final []uint32) error {
	byBytes, err := cancellable.Run(ctx, len(names), func() []uint32 { return nameorder.SortedByBytes(names) })
	if err != nil {
		return err
	}
	var keys, value []byte
	for part := range slices.Chunk(byBytes, 256) {
		// The scattered reads of a part are done first, so that they overlap.
		var ends [257]int
		var ids [256]uint32
		keys = keys[:0]
		for i, v := range part {
			keys = append(append(keys, keyspace.IDs), names[v]...)
			ends[i+1], ids[i] = len(keys), final[v]
		}
		for i := range part {
			value = binary.AppendUvarint(value[:0], uint64(ids[i]))
			if err := w.Set(keys[ends[i]:ends[i+1]], value); err != nil {
				return err
			}
		}
	}
	return nil
}

func writeNames(w pairs.Setter, names []string, byName, ranks []uint32) error {
	var number uint32
	for part := range slices.Chunk(ranks, namesPerPage) {
		page := namePage{ranks: part}
		for _, rank := range part {
			page.names = append(page.names, names[byName[rank]])
		}
		if err := w.Set(namePageKey(number), page.encode()); err != nil {
			return err
		}
		number++
	}
	return nil
}

func (c Columns) write(w pairs.Setter, n Numbering) error {
	byKey := func(a, b string) int { return slices.Compare(columnKey(a), columnKey(b)) }
	for _, property := range slices.SortedFunc(maps.Keys(c), byKey) {
		column := c[property]
		for first := 0; first < len(n.Ranks); first += valuesPerPage {
			var page valuePage
			for i := range min(valuesPerPage, len(n.Ranks)-first) {
				if at := n.ByName[n.Ranks[first+i]]; int(at) < len(column) {
					page[i] = column[at]
				}
			}
			if data := encodeValues(page[:]); len(data) > 0 {
				if err := w.Set(valuePageID{property, uint32(first / valuesPerPage)}.key(), data); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
