package index

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// Check compares the postings and the counts with the stored cycles, and those with what a fresh
// search finds. A difference is an error that wraps [ErrDamaged].
func (v *View) Check(ctx context.Context, undirected bool, search Search) error {
	var stored, found codec.Digest
	if err := v.checkTables(ctx, func(c Cycle) { codec.Include(&stored, identity(c, undirected)) }); err != nil {
		return err
	}
	var count int64
	err := search(func(c Cycle) bool {
		codec.Include(&found, identity(c, undirected))
		count++
		return true
	})
	if err == nil && found != stored {
		return codec.Damaged("its %d cycles are not the %d that a search finds", v.index.Counts.Total(), count)
	}
	return err
}

// checkTables derives the postings and the counts again from the cycles, which it hands to visit.
func (v *View) checkTables(ctx context.Context, visit func(Cycle)) error {
	var wantTotals Counts
	var wantPostings, gotPostings codec.Digest
	wantCounts, gotCounts := vertexCounts{}, vertexCounts{}
	lastBlock := make([]uint32, v.vertices) // plus one
	err := v.Scan(ctx, nil, 0, func(c Cycle, place Place) bool {
		wantTotals.add(len(c.Vertices), 1)
		wantCounts.add(c, 1)
		number := uint32(place / cyclesPerBlock)
		for _, vertex := range c.Vertices {
			if lastBlock[vertex] != number+1 {
				lastBlock[vertex] = number + 1
				codec.Include(&wantPostings, pairs.Entry{Pair: pairs.Make(vertex, number), Count: 1})
			}
		}
		visit(c)
		return true
	})
	if err != nil {
		return err
	}
	err = pairs.Visit(pairs.NewReader(postings, v.in), 0, pairs.Last-1, func(part []pairs.Entry) bool {
		for _, e := range part {
			codec.Include(&gotPostings, e)
		}
		return true
	})
	if err == nil {
		err = v.ScanCounts(func(vertex uint32, c Counts) { gotCounts[vertex] = &c })
	}
	switch {
	case err != nil:
		return err
	case gotPostings != wantPostings:
		return codec.Damaged("the postings disagree with the stored cycles")
	case !slices.Equal(v.index.Counts, wantTotals) || !gotCounts.equal(wantCounts):
		return codec.Damaged("the counts disagree with the stored cycles")
	}
	return nil
}

// identity is the same for a cycle wherever it starts, and if undirected whichever way it goes.
func identity(c Cycle, undirected bool) (edges codec.Digest) {
	for i, v := range c.Vertices {
		l := cycles.Link{From: v, To: c.Vertices[(i+1)%len(c.Vertices)]}
		if undirected && l.To < l.From {
			l = l.Reversed()
		}
		if len(c.Links) > 0 {
			l.Time, l.Serial = c.Links[i].Time, c.Links[i].Serial
		}
		codec.Include(&edges, l)
	}
	return edges
}
