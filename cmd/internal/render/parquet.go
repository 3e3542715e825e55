package render

import (
	"context"
	"errors"
	"io"
	"iter"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/tabular"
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
	held   [][]string
	file   *tabular.Parquet // nil while rows are held
}

// writeParquet writes a result of the graph g, and holds back about mostHeld rows at most.
func writeParquet[T any](ctx context.Context, w io.Writer, g *db.Reader, mostHeld int, result *column.Result[T], all iter.Seq2[T, error]) error {
	t := &parquetTable{out: w, layout: result.Layout()}
	beginIfDue := func() error {
		if t.file == nil && (len(t.held) >= mostHeld || !slices.Contains(t.layout.Kinds, tabular.Date)) {
			return t.beginFor(ctx, g)
		}
		return nil
	}
	if err := beginIfDue(); err != nil {
		return err
	}
	var current T
	err := each(all, func(item T) error {
		if err := beginIfDue(); err != nil {
			return err
		}
		current = item
		for cells := range result.Rows(&current) {
			if err := t.write(cells); err != nil {
				return err
			}
		}
		return nil
	})
	return errors.Join(err, t.close())
}

// beginFor starts a file that can hold any edge of the graph.
func (t *parquetTable) beginFor(ctx context.Context, g *db.Reader) error {
	if !slices.Contains(t.layout.Kinds, tabular.Date) {
		return t.begin()
	}
	for e, err := range g.Edges(ctx) {
		if err != nil {
			return err
		}
		for at := 0; at < len(t.layout.Kinds) && tabular.NeedsNanoseconds(e.Time); at++ {
			if t.layout.Kinds[at] == tabular.Date {
				t.layout.Kinds[at] = tabular.NanoDate
			}
		}
	}
	return t.begin()
}

func (t *parquetTable) write(cells []string) error {
	if t.file != nil {
		return t.file.Write(cells)
	}
	for at, kind := range t.layout.Kinds {
		if kind != tabular.Date {
			continue
		}
		if date, err := time.Parse(time.RFC3339Nano, cells[at]); err == nil && tabular.NeedsNanoseconds(date) {
			t.layout.Kinds[at] = tabular.NanoDate
		}
	}
	t.held = append(t.held, slices.Clone(cells))
	return nil
}

func (t *parquetTable) begin() error {
	t.file = tabular.NewParquet(t.out, t.layout)
	for _, cells := range t.held {
		if err := t.file.Write(cells); err != nil {
			t.file.Abandon()
			return err
		}
	}
	t.held = nil
	return nil
}
func (t *parquetTable) close() error {
	if t.file == nil {
		if err := t.begin(); err != nil {
			return err
		}
	}
	return t.file.Close()
}
