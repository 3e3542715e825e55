package store

import (
	"cmp"
	"sync"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/codec"
	"github.com/lcdb-go/lcdb/internal/columns"
	"github.com/lcdb-go/lcdb/internal/pairs"
)

// rowFinder is a view's way to the rows of single edges and pairs.
type rowFinder struct {
	mu     sync.Mutex
	table  *columns.Table // nil until a snapshot needs it
	keys   *Keys          // what the table reads the out-lists from, and the sheets are read from
	sheets *columns.SheetReader

	format1 *format1Reader // in place of the table, if the graph is not chunked
}

// outLists returns the out-lists of the keys' area, for reading chunks.
func (k *Keys) outLists(limit uint32) columns.OutLists {
	return columns.OutLists{Pages: pairs.NewReader(outTable.pairs(limit), k), Limit: limit}
}

// lockRows returns the view's table of rows. The caller must unlock v.rows.mu.
func (v *View) lockRows() *columns.Table {
	f := &v.rows
	f.mu.Lock()
	if f.table == nil {
		f.keys = v.keys(v.Area)
		f.table = new(columns.Table)
		f.table.Attach(f.keys, f.keys.outLists(v.IDs))
	}
	return f.table
}

func (f *rowFinder) close() (err error) {
	if f.keys != nil {
		err = f.keys.Close()
	}
	if f.format1 != nil {
		err = cmp.Or(err, classify(f.format1.iterator.Close()))
		f.format1 = nil
	}
	return err
}

func (v *View) linkOfRow(r *columns.Row) cycles.Link {
	return cycles.Link{
		From: r.Pair.Vertex(), To: r.Pair.Neighbor(), Time: r.Time, Serial: r.Serial,
		Amount: r.Value(), Label: v.cache.labels.number(r.Label()),
	}
}

// Attributes returns the attributes of a link, which in an undirected graph may lie either way.
func (v *View) Attributes(l cycles.Link) (Attributes, error) {
	if l.Serial <= 0 {
		return Attributes{Time: NoTime}, nil
	}
	if !v.Chunked {
		return v.format1Attributes(l)
	}
	row, err := v.findRow(l)
	if err != nil {
		return Attributes{}, err
	}
	d := attributesOf(&row)
	if !row.HasProperties() {
		return d, nil
	}
	v.lockRows()
	defer v.rows.mu.Unlock()
	if v.rows.sheets == nil {
		v.rows.sheets = columns.NewSheetReader(v.rows.keys, nil)
	}
	d.Properties, err = v.propertiesOfRow(row.ID, v.rows.sheets, v.keys(v.Area).Get)
	return d, err
}

func errNoAttributes() error { return codec.Damaged("the attributes of an edge are missing") }

func (v *View) findRow(l cycles.Link) (columns.Row, error) {
	table := v.lockRows()
	defer v.rows.mu.Unlock()
	row, found, err := table.Find(IDOf(l).row())
	if !found && err == nil && v.Undirected {
		row, found, err = table.Find(IDOf(l.Reversed()).row())
	}
	if !found {
		return row, cmp.Or(err, errNoAttributes())
	}
	return row, nil
}

// appendLinks appends the edges of a pair of the out-lists.
func (v *View) appendLinks(links []cycles.Link, e pairs.Entry) (_ []cycles.Link, err error) {
	start := len(links)
	switch {
	case v.Attributed == 0:
	case v.Chunked:
		table := v.lockRows()
		err = table.Visit(e.Pair, func(r columns.Row) { links = append(links, v.linkOfRow(&r)) })
		v.rows.mu.Unlock()
	default:
		links, err = v.appendFormat1Links(links, e.Pair)
	}
	if err != nil {
		return links, err
	}
	bare, err := v.bareEdges(e, int64(len(links)-start))
	for i := range bare {
		links = append(links, bareLink(e.Pair, i))
	}
	return links, err
}

// bareEdges returns how many of a pair's edges are bare, given how many are not.
func (v *View) bareEdges(e pairs.Entry, attributed int64) (int64, error) {
	bare := e.Count - attributed
	most := v.Edges - v.Attributed
	if v.uncounted {
		most = maxEdges
	}
	if bare < 0 || bare > most {
		return 0, codec.Damaged("the count of a pair's edges does not match their attributes")
	}
	return bare, nil
}
