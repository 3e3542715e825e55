package store

import (
	"cmp"
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/query"
)

// linksPerBatch keeps a batch of links within the processor's first cache.
const linksPerBatch = 256

// leastRowsAhead is the fewest rows that are worth a second goroutine.
const leastRowsAhead = 1 << 15

// ScanLinks visits every edge as it was stored, bare ones too, in order of (From, To). A batch is
// valid only during the call. Attributes that are not wanted are zero; those that are wanted and
// missing are NoTime, NaN and the label 0.
func (v *View) ScanLinks(ctx context.Context, wanted query.Attributes, visit func([]cycles.Link) error) error {
	v.Loads++
	return v.scanLinks(ctx, wanted, visit)
}

func (v *View) scanLinks(ctx context.Context, wanted query.Attributes, visit func([]cycles.Link) error) error {
	b := &linkBatcher{wanted: wanted, visit: visit, links: make([]cycles.Link, 0, linksPerBatch)}
	if !v.Chunked {
		if err := v.ScanEdges(ctx, func(l cycles.Link, _ *Attributes) error { return b.add(l) }); err != nil {
			return err
		}
		return b.flush()
	}
	s, err := v.newRowScan()
	if err != nil {
		return err
	}
	unpack := columns.Wanted{Times: wanted&query.Time != 0, Amounts: wanted&query.Amount != 0}
	if wanted&query.Label != 0 {
		unpack.Labels = v.cache.labels.appendNumbers
	}
	err = s.visitLinks(ctx, unpack, b)
	return cmp.Or(err, s.keys.Close())
}

// visitLinks visits every edge. A snapshot's chunks are read ahead; a transaction's batch is for
// one goroutine.
func (s *rowScan) visitLinks(ctx context.Context, unpack columns.Wanted, b *linkBatcher) error {
	v := s.view
	if v.txn == nil && v.Attributed >= leastRowsAhead {
		s.ahead = columns.ReadAhead(s.cursor)
		defer s.ahead.Close()
	}
	if v.Attributed == v.Edges {
		return s.visitChunks(ctx, unpack, b.visit)
	}
	return s.visitMixed(ctx, unpack, b)
}

// visitChunks visits the edges of a graph that has no bare ones, a chunk at a time.
func (s *rowScan) visitChunks(ctx context.Context, unpack columns.Wanted, visit func([]cycles.Link) error) error {
	var links []cycles.Link
	for {
		err := cmp.Or(s.nextChunk(), context.Cause(ctx))
		if err != nil || len(s.chunk.Pairs) == 0 {
			return err
		}
		links = s.chunk.Links(links, unpack)
		if err := visit(links); err != nil {
			return err
		}
	}
}

// visitMixed visits the edges of the chunks, and the bare edges in their places between them.
func (s *rowScan) visitMixed(ctx context.Context, unpack columns.Wanted, b *linkBatcher) error {
	var links []cycles.Link
	row := func() error {
		if s.at == 0 {
			links = s.chunk.Links(links, unpack)
		}
		return b.add(links[s.at])
	}
	if err := s.join(ctx, row, b.add); err != nil {
		return err
	}
	return b.flush()
}

// linkBatcher gathers single links into batches.
type linkBatcher struct {
	wanted query.Attributes
	visit  func([]cycles.Link) error
	links  []cycles.Link
}

func (b *linkBatcher) add(l cycles.Link) error {
	b.links = append(b.links, only(b.wanted, l))
	if len(b.links) < linksPerBatch {
		return nil
	}
	return b.flush()
}

func (b *linkBatcher) flush() error {
	links := b.links
	if len(links) == 0 {
		return nil
	}
	b.links = links[:0]
	return b.visit(links)
}

// only returns the link with zero for the attributes that are not wanted.
func only(wanted query.Attributes, l cycles.Link) cycles.Link {
	if wanted&query.Time == 0 {
		l.Time = 0
	}
	if wanted&query.Amount == 0 {
		l.Amount = 0
	}
	if wanted&query.Label == 0 {
		l.Label = 0
	}
	return l
}
