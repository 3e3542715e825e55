package render

import (
	"cmp"
	"context"
	"errors"
	"io"
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
	"github.com/lcdb-go/lcdb/query"
)

// mostHeldRows is how many rows may wait for the unit of their dates.
const mostHeldRows = 1 << 16

// parquetTable writes the table that csv has, and its amounts once more as numbers.
//
// Dates are in microseconds unless that would lose digits, and a file must say which before its
// first row. A short result is held back and judged by its own dates, so that a local query stays
// local. A long one is judged by all the edges of the graph.
type parquetTable struct {
	out    io.Writer
	layout tabular.Layout
	dateAt int // the column of dates, or -1
	held   [][]string
	file   *tabular.Parquet // nil while rows are held
}

func writeParquet(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, all iter.Seq2[db.Cycle, error]) error {
	s := NewStream(Style{}, info, q)
	t := newParquetTable(w, s.header(), info)
	for c, err := range all {
		if err == nil && t.file == nil && (t.dateAt < 0 || len(t.held) >= mostHeldRows) {
			err = t.beginFor(ctx, g)
		}
		s.written++
		if err == nil {
			t.noteTimes(c.Edges()...)
			s.eachRow(c, func(cells []string) { err = cmp.Or(err, t.write(cells)) })
		}
		if err != nil {
			return errors.Join(err, t.close())
		}
	}
	return t.close()
}

func newParquetTable(w io.Writer, header []string, info db.Info) *parquetTable {
	t := &parquetTable{out: w, dateAt: -1}
	t.layout = tabular.Layout{Names: header, Kinds: make([]tabular.Kind, len(header))}
	t.layout.Kinds[0] = tabular.Integer
	// In a graph without times or amounts, these names may be those of properties.
	if at := slices.Index(header, "time"); at >= 0 && hasTimes(info) && info.TimeUnit == 0 {
		t.dateAt = at
		t.layout.Kinds[at] = tabular.Date
	}
	if at := slices.Index(header, "amount"); at >= 0 && hasAmounts(info) {
		t.layout.Numbers = []int{at, slices.Index(header, "min_amount")}
	}
	return t
}

// noteTimes makes the column of dates fine enough for the edges, unless the file is begun.
func (t *parquetTable) noteTimes(edges ...db.Edge) {
	for _, e := range edges {
		if t.dateAt >= 0 && t.file == nil && tabular.NeedsNanoseconds(e.Time) {
			t.layout.Kinds[t.dateAt] = tabular.NanoDate
		}
	}
}

// beginFor starts a file that can hold any edge of the graph.
func (t *parquetTable) beginFor(ctx context.Context, g *db.Reader) error {
	if t.dateAt < 0 {
		return t.begin()
	}
	for e, err := range g.Edges(ctx) {
		if err != nil {
			return err
		}
		t.noteTimes(e)
	}
	return t.begin()
}

func (t *parquetTable) begin() error {
	t.file = tabular.NewParquet(t.out, t.layout)
	for _, cells := range t.held {
		if err := t.file.Write(cells); err != nil {
			return err
		}
	}
	t.held = nil
	return nil
}

func (t *parquetTable) write(cells []string) error {
	if t.file == nil {
		t.held = append(t.held, slices.Clone(cells))
		return nil
	}
	return t.file.Write(cells)
}

func (t *parquetTable) close() error {
	if t.file == nil {
		if err := t.begin(); err != nil {
			return err
		}
	}
	return t.file.Close()
}

func hasTimes(info db.Info) bool { return info.WithTime > 0 || info.Columns["time"] != "" }

func hasAmounts(info db.Info) bool { return info.WithAmount > 0 || info.Columns["amount"] != "" }
