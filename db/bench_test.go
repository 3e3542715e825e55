package db_test

import (
	"fmt"
	"io"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func loadReal(tb testing.TB, name string, options edgefile.Options) *db.Graph {
	tb.Helper()
	source := edgefile.NewReader(options, edgefile.File(realdata.Path(tb, name)))
	d, err := db.Open(tb.TempDir(), nil)
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = d.Close() })
	g, err := d.LoadFrom(tb.Context(), "g", source, nil)
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// BenchmarkList hands over every cycle in each of the library's ways.
func BenchmarkList(b *testing.B) {
	for _, c := range []struct {
		name, file string
		query.Query
	}{
		{"as-caida", "as-caida.txt.gz", query.Query{MaxLength: 5}},
		{"hub", "as-caida.txt.gz", query.Query{MaxLength: 5, Through: []string{"701"}}},
		{"wiki-Vote", "wiki-Vote.txt.gz", query.Query{MaxLength: 5}},
		{"cnr-2000", "cnr-2000.txt.gz", query.Query{MaxLength: 4}},
	} {
		b.Run(c.name, func(b *testing.B) {
			g := loadReal(b, c.file, edgefile.Options{})
			for _, way := range []struct {
				name string
				list func(*testing.B, *db.Graph, query.Query) error
			}{{"Cycles", listByIterator}, {"Visit", listByVisitors}, {"WriteCycles", listAsText}} {
				for c.Threads = 1; c.Threads <= 2; c.Threads++ {
					b.Run(fmt.Sprintf("%s/threads=%d", way.name, c.Threads), func(b *testing.B) {
						for b.Loop() {
							if err := way.list(b, g, c.Query); err != nil {
								b.Fatal(err)
							}
						}
					})
				}
			}
		})
	}
}

func listByIterator(b *testing.B, g *db.Graph, q query.Query) error {
	var byLength [8]int
	for c, err := range g.Cycles(b.Context(), q) {
		if err != nil {
			return err
		}
		byLength[c.Len()]++
	}
	return nil
}

func listByVisitors(b *testing.B, g *db.Graph, q query.Query) error {
	return g.Visit(b.Context(), q, func() func(*db.Batch) bool {
		byLength := make([]int, 32)
		return func(batch *db.Batch) bool {
			for i := range batch.Len() {
				byLength[batch.At(i).Len()]++
			}
			return true
		}
	})
}

func listAsText(b *testing.B, g *db.Graph, q query.Query) error {
	return g.WriteCycles(b.Context(), io.Discard, q, db.Layout{Separator: "\t", Close: "\n"})
}
