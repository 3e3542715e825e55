package render

import (
	"context"
	"io"
	"iter"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// Lister is a graph, or a transaction on one.
type Lister interface {
	Cycles(context.Context, query.Query) iter.Seq2[db.Cycle, error]
	WriteCycles(context.Context, io.Writer, query.Query, db.Layout) error
}

// Style says how to write cycles.
type Style struct {
	Format string
	// Exact leaves names that look like formulas unguarded.
	Exact bool
}

// CycleFormats lists the formats of [Cycles].
var CycleFormats = []string{"text", "tsv", "jsonl"}

// layout returns the shape of a line for the formats that have one cycle a line.
func (s Style) layout() (db.Layout, bool) {
	switch s.Format {
	case "text":
		return db.Layout{Separator: " -> ", Close: "\n", Closed: true, Quote: appendText}, true
	case "tsv":
		if s.Exact {
			return db.Layout{Separator: "\t", Close: "\n", Quote: appendTSV}, true
		}
		return db.Layout{Separator: "\t", Close: "\n", Quote: appendGuardedTSV}, true
	case "jsonl":
		return db.Layout{Open: `{"vertices":[`, Separator: ",", Close: "]}\n", Quote: AppendJSON}, true
	}
	return db.Layout{}, false
}

// Cycles runs a query and writes its cycles.
func Cycles(ctx context.Context, w io.Writer, g Lister, q query.Query, style Style) error {
	layout, _ := style.layout()
	return g.WriteCycles(ctx, w, q, layout)
}
