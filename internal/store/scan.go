package store

import (
	"cmp"
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// ScanEdges visits every edge as it was stored, in the order of the ids, with a pair's bare edges
// last. The attributes are valid only during the call.
func (v *View) ScanEdges(ctx context.Context, visit func(cycles.Link, *Attributes) error) error {
	var d Attributes
	bare := func(l cycles.Link) error {
		d = Attributes{Time: NoTime}
		return visit(l, &d)
	}
	if !v.Chunked {
		return v.scanFormat1(ctx, visit, bare)
	}
	s, err := v.newRowScan()
	if err != nil {
		return err
	}
	previous, sheets := columns.ID{Time: NoTime}, columns.NewSheetReader(s.keys, nil)
	visitRow := func() (err error) {
		row := s.chunk.Row(s.at)
		if row.Compare(previous) <= 0 {
			return codec.Damaged("the attributes of the edges are out of order")
		}
		previous = row.ID
		d = attributesOf(&row)
		if row.HasProperties() {
			d.Properties, err = v.propertiesOfRow(row.ID, sheets, s.keys.getNear)
		}
		if err != nil {
			return err
		}
		return visit(v.linkOfRow(&row), &d)
	}
	err = s.join(ctx, visitRow, bare)
	return cmp.Or(err, s.keys.Close())
}

// scanPairs goes through the out-lists. For each pair it calls attributed, which visits the pair's
// edges that have attributes and returns their number, and then bare for each of the others.
func (v *View) scanPairs(ctx context.Context, attributed func(pairs.Pair) (int64, error), bare func(cycles.Link) error) error {
	var edges int64
	err := v.scanPages(outTable, func(page []pairs.Entry) error {
		for _, e := range page {
			edges += e.Count
			if edges < 0 || edges > maxEdges || (edges > v.Edges && !v.uncounted) {
				return codec.Damaged("the edge lists hold more than the %d edges that they should", v.Edges)
			}
			found, err := attributed(e.Pair)
			if err != nil {
				return err
			}
			others, err := v.bareEdges(e, found)
			for i := int64(0); i < others && err == nil; i++ {
				err = bare(bareLink(e.Pair, i))
			}
			if err != nil {
				return err
			}
		}
		return context.Cause(ctx)
	})
	if err == nil && edges != v.Edges && !v.uncounted {
		return codec.Damaged("the edge lists do not hold the %d edges that they should", v.Edges)
	}
	return err
}

func errStrayAttributes() error {
	return codec.Damaged("there are attributes for an edge that does not exist")
}

// rowScan goes through all of a view's rows. Its keys must be closed.
type rowScan struct {
	view   *View
	keys   *Keys
	cursor *columns.Cursor
	ahead  *columns.Ahead // if set, it has the cursor and the keys
	chunk  columns.Chunk
	at     int   // the current row of the chunk
	rows   int64 // in the chunks so far
}

func (v *View) newRowScan() (*rowScan, error) {
	if v.txn != nil {
		if err := v.txn.flush(); err != nil {
			return nil, err
		}
	}
	keys := v.keys(v.Area)
	return &rowScan{view: v, keys: keys, cursor: columns.NewCursor(keys, keys.outLists(v.IDs))}, nil
}

func (s *rowScan) readChunk() error {
	if s.ahead != nil {
		return s.ahead.Next(&s.chunk)
	}
	return s.cursor.Next(&s.chunk)
}

// nextChunk moves to the first row of the next chunk. Lost rows are damage even to a view that is
// uncounted, since their edges would pass for bare ones.
func (s *rowScan) nextChunk() error {
	if err := s.readChunk(); err != nil {
		return err
	}
	v, n := s.view, int64(len(s.chunk.Pairs))
	s.at = 0
	s.rows += n
	if (n == 0 && s.rows < v.Attributed) || (s.rows > v.Attributed && !v.uncounted) {
		return codec.Damaged("the chunks do not hold the attributes of %d edges, as they should", v.Attributed)
	}
	return nil
}

// join visits every edge: it calls row while the scan stands on the edge's row, or else bare.
func (s *rowScan) join(ctx context.Context, row func() error, bare func(cycles.Link) error) error {
	if err := s.nextChunk(); err != nil {
		return err
	}
	c := &s.chunk
	attributed := func(p pairs.Pair) (found int64, err error) {
		for err == nil && s.at < len(c.Pairs) && c.Pairs[s.at] <= p {
			if c.Pairs[s.at] < p {
				return 0, errStrayAttributes()
			}
			err = row()
			found++
			s.at++
			if err == nil && s.at == len(c.Pairs) {
				err = cmp.Or(s.nextChunk(), context.Cause(ctx))
			}
		}
		return found, err
	}
	err := s.view.scanPairs(ctx, attributed, bare)
	if err == nil && len(c.Pairs) > 0 {
		return errStrayAttributes()
	}
	return err
}
