package store

import (
	"bufio"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"hash/maphash"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/nameorder"
)

var digestSeed = maphash.MakeSeed()

// Digest sums up a multiset in constant memory. Different ones agree by a chance of one in 2^64.
type Digest uint64

// Include adds an item to a digest.
func Include[T comparable](d *Digest, item T) { *d += Digest(maphash.Comparable(digestSeed, item)) }

// Check returns the faults of the graph, without its indexes. From then on the view reads the
// store itself, not what other views have kept in memory.
func (v *View) Check(ctx context.Context) (faults []error) {
	v.cache = &cache{}
	live, err := v.checkNames(ctx)
	for _, err := range []error{err, v.checkLists(ctx, live), v.checkEdges(ctx)} {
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
			return nil, damaged("the stored order of the names is wrong")
		}
	}
	live = make([]bool, v.IDs)
	var vertices int64
	var fault error
	err = v.ScanVertices("", func(name string, id uint32) bool {
		live[id], vertices = true, vertices+1
		if names.Name(id) != name {
			fault = damaged("the name %.40q has the id of %.40q", name, names.Name(id))
		}
		return fault == nil && ctx.Err() == nil
	})
	err = firstError(err, fault)
	if err != nil {
		return nil, err
	}
	if vertices != v.Vertices {
		return nil, damaged("%d names have ids, and there should be %d", vertices, v.Vertices)
	}
	return live, nil
}

func (v *View) checkLists(ctx context.Context, live []bool) error {
	var digests [2]Digest
	for side, t := range []table{outTable, inTable} {
		err := v.scanPages(t, func(page []bundle) error {
			for _, b := range page {
				if live != nil && !live[b.pair.vertex()] {
					return damaged("a removed vertex has an edge")
				}
				if t == inTable {
					b.pair = b.pair.reversed()
				}
				Include(&digests[side], b)
			}
			return context.Cause(ctx)
		})
		pages := v.pairReader(t)
		if err == nil {
			_, err = pages.page(lastPage)
		}
		err = firstError(err, pages.close())
		if err != nil {
			return fmt.Errorf("%s: %w", [...]string{"out-lists", "in-lists"}[side], err)
		}
	}
	if digests[0] != digests[1] {
		return damaged("the out-lists and the in-lists disagree")
	}
	return nil
}

func (v *View) checkEdges(ctx context.Context) error {
	var found Record
	v.uncounted = true
	defer func() { v.uncounted = false }()
	err := v.ScanEdges(ctx, func(l cycles.Link, d *Details) error {
		found.Edges++
		if l.Serial > 0 {
			found.tally(d, 1)
		}
		if l.Serial > v.Serials || (l.Serial > 0) == d.Bare() {
			return damaged("an edge has a wrong serial number")
		}
		return nil
	})
	counts := func(r *Record) [5]int64 { return [...]int64{r.Edges, r.Detailed, r.Timed, r.Valued, r.Labeled} }
	if err == nil && counts(&found) != counts(v.Record) {
		return damaged("the edges, and those with attributes, times, amounts and labels, number %v and should number %v", counts(&found), counts(v.Record))
	}
	return err
}

// CheckIndex compares an index's lookups and counts with its cycles, which it hands to visit.
func (v *View) CheckIndex(ctx context.Context, x *IndexRecord, visit func(Cycle)) error {
	var totals LengthCounts
	var wantPostings, postings Digest
	counts, lastBlock := vertexCounts{}, make([]uint32, v.IDs)
	err := v.ScanIndex(ctx, x, nil, 0, func(c Cycle, place Place) bool {
		totals.add(len(c.Vertices), 1)
		for _, vertex := range c.Vertices {
			counts.of(vertex).add(len(c.Vertices), 1)
			if number := uint32(place / cyclesPerBlock); lastBlock[vertex] != number+1 {
				lastBlock[vertex] = number + 1
				Include(&wantPostings, bundle{makePair(vertex, number), 1})
			}
		}
		visit(c)
		return true
	})
	pages := &pairReader{pairTable: x.postings(), reader: v.reader}
	err = firstError(err, visitPairs(pages, 0, lastPage-1, func(part []bundle) bool {
		for _, b := range part {
			Include(&postings, b)
		}
		return true
	}), pages.close())
	stored := vertexCounts{}
	err = firstError(err, v.ScanCounts(x, func(vertex uint32, c LengthCounts) { stored[vertex] = &c }))
	switch {
	case err != nil:
		return err
	case postings != wantPostings:
		return damaged("the lookups disagree with the stored cycles")
	case !slices.Equal(totals, x.Counts) || !maps.EqualFunc(counts, stored, func(a, b *LengthCounts) bool { return slices.Equal(*a, *b) }):
		return damaged("the counts disagree with the stored cycles")
	}
	return nil
}

// Fingerprint returns a digest of the names in the order of their ids, and of the edges.
func (v *View) Fingerprint(ctx context.Context) (string, error) {
	names, hash := v.Names(), sha256.New()
	if err := names.ReadAll(); err != nil {
		return "", err
	}
	out, p := bufio.NewWriter(hash), newPacker() // a hash takes every write
	_, _ = fmt.Fprintln(out, v.Undirected, int64(v.TimeUnit), v.IDs, v.Vertices)
	for id := range v.IDs {
		_, _ = out.Write(append(binary.AppendUvarint(out.AvailableBuffer(), uint64(len(names.Name(id)))), names.Name(id)...))
	}
	err := v.ScanEdges(ctx, func(l cycles.Link, d *Details) error {
		value := d.encode(p)
		_, err := out.Write(append(binary.AppendUvarint(IDOf(l).append(out.AvailableBuffer()), uint64(len(value))), value...))
		return err
	})
	err = firstError(err, out.Flush())
	return hex.EncodeToString(hash.Sum(nil)[:16]), err
}
