package store

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Check returns the faults of the graph, without its indexes. From then on the view reads the
// store itself, not what other views have kept in memory.
func (v *View) Check(ctx context.Context) (faults []error) {
	v.cache = &cache{}
	live, err := v.checkNames(ctx)
	for _, err := range []error{err, v.checkLists(ctx, live), v.checkEdges(ctx), v.checkVertexValues(ctx, live)} {
		if err != nil {
			faults = append(faults, err)
		}
	}
	return faults
}

// checkNames returns which ids belong to a vertex, or nil if that cannot be told.
func (v *View) checkNames(ctx context.Context) (live []bool, err error) {
	names := v.Names()
	ranks, err := names.Ranks()
	if err != nil {
		return nil, err
	}
	inOrder := slices.Repeat([]uint32{MaxVertices}, len(ranks))
	for id, rank := range ranks {
		inOrder[rank] = uint32(id)
	}
	for i, id := range inOrder {
		if id == MaxVertices || (i > 0 && nameorder.Compare(names.Name(inOrder[i-1]), names.Name(id)) > 0) {
			return nil, codec.Damaged("the stored order of the names is wrong")
		}
	}
	live = make([]bool, v.IDs)
	var vertices int64
	var fault error
	err = v.ScanVertices("", func(name string, id uint32) bool {
		live[id], vertices = true, vertices+1
		if names.Name(id) != name {
			fault = codec.Damaged("the name %.40q has the id of %.40q", name, names.Name(id))
		}
		return fault == nil && ctx.Err() == nil
	})
	err = cmp.Or(err, fault)
	if err != nil {
		return nil, err
	}
	if vertices != v.Vertices {
		return nil, codec.Damaged("%d names have ids, and there should be %d", vertices, v.Vertices)
	}
	return live, nil
}

func (v *View) checkLists(ctx context.Context, live []bool) error {
	if err := v.edges.Check(ctx); err != nil || live == nil {
		return err
	}
	return v.edges.ScanPairs(ctx, layers.Out, func(page []pairs.Entry) error {
		for _, e := range page {
			if !live[e.Pair.Vertex()] || !live[e.Pair.Neighbor()] {
				return codec.Damaged("a removed vertex has an edge")
			}
		}
		return nil
	})
}

func (v *View) checkEdges(ctx context.Context) error {
	var found Record
	v.edges.Uncounted = true
	defer func() { v.edges.Uncounted = false }()
	keys := spill.NewRecords(spill.Space{Memory: checkMemory, Context: ctx}, true)
	defer keys.Close()
	err := v.ScanEdges(ctx, func(l cycles.Link, d *Attributes) error {
		found.Edges++
		if l.Serial > 0 {
			found.tally(new(columns.NewRow(IDOf(l).row(), d.Amount, d.Label, false)), 1)
		}
		if l.Time != NoTime && l.Time < v.Earliest {
			return codec.Damaged("an edge is earlier than any should be")
		}
		if (d.Key != "") != v.Keyed {
			return codec.Damaged("only some edges have a key")
		}
		if v.Keyed {
			if err := keys.Add([]byte(d.Key)); err != nil {
				return err
			}
		}
		if l.Serial > v.Serials || (l.Serial > 0) == d.Bare() {
			return codec.Damaged("an edge has a wrong serial number")
		}
		return nil
	})
	counts := func(r *Record) [5]int64 { return [...]int64{r.Edges, r.Attributed, r.Timed, r.Valued, r.Labeled} }
	if err == nil && counts(&found) != counts(v.Record) {
		return codec.Damaged("the edges, and those with attributes, times, amounts and labels, number %v and should number %v", counts(&found), counts(v.Record))
	}
	if err != nil {
		return err
	}
	var previous []byte
	return keys.Drain(func(key []byte) error {
		if bytes.Equal(key, previous) {
			return codec.Damaged("two edges have the key %.40q", key)
		}
		previous = append(previous[:0], key...)
		return context.Cause(ctx)
	})
}

// checkMemory is what sorting the keys may take.
const checkMemory = 64 << 20

func (v *View) checkVertexValues(ctx context.Context, live []bool) error {
	return v.scanVertexValues(ctx, func(id uint32, property, _ string) error {
		if live != nil && !live[id] {
			return codec.Damaged("a removed vertex has the property %.40q", property)
		}
		return nil
	})
}

// Fingerprint returns a digest of the names in the order of their ids, of the edges, and of the
// vertices' properties.
func (v *View) Fingerprint(ctx context.Context) (string, error) {
	hash := sha256.New()
	out, p := bufio.NewWriter(hash), new(codec.Packer) // a hash takes every write
	_, _ = fmt.Fprintln(out, v.Undirected, int64(v.TimeUnit), v.IDs, v.Vertices)
	err := v.scanNames(ctx, func(name string, _ uint32) { _, _ = out.Write(codec.AppendText(out.AvailableBuffer(), name)) })
	if err != nil {
		return "", err
	}
	err = v.ScanEdges(ctx, func(l cycles.Link, d *Attributes) error {
		value := append(d.encode(p), d.Key...)
		_, err := out.Write(append(binary.AppendUvarint(IDOf(l).row().Append(out.AvailableBuffer()), uint64(len(value))), value...))
		return err
	})
	if err == nil {
		err = v.scanVertexValues(ctx, func(id uint32, property, value string) error {
			_, err := out.Write(codec.AppendText(codec.AppendText(binary.AppendUvarint(out.AvailableBuffer(), uint64(id)), property), value))
			return err
		})
	}
	err = cmp.Or(err, out.Flush())
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}
