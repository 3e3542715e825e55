package db_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// BenchmarkLoggedAdd adds the last tenth of a graph under an index with a log and under one without, in turn.
func BenchmarkLoggedAdd(b *testing.B) {
	for _, c := range []struct {
		name, file string
		q          query.Query
	}{
		{"pairs", "wiki-Vote.txt.gz", query.Query{MaxLength: 4}},
		{"edges", "CollegeMsg.txt.gz", query.Query{MaxLength: 4, Chronological: true, Window: new(24 * time.Hour)}},
		{"distinct", "CollegeMsg.txt.gz", query.Query{MaxLength: 5, Chronological: true, Distinct: true, Window: new(30 * 24 * time.Hour)}},
	} {
		b.Run(c.name, func(b *testing.B) {
			var edges []db.Edge
			options := edgefile.Options{}
			if c.q.Chronological {
				options.Time = "3"
			}
			for e, err := range edgefile.NewReader(options, edgefile.File(realdata.Path(b, c.file))).Edges() {
				must(b, err)
				edges = append(edges, e)
			}
			var took [2]time.Duration
			var made int64
			for b.Loop() {
				for i, keep := range []time.Duration{0, time.Hour} {
					dir, stored := b.TempDir(), len(edges)*9/10
					d := must1(db.Open(dir, nil))
					must(b, model{edges: edges[:stored]}.load(b, d).CreateIndex(b.Context(), "x", c.q, &db.IndexOptions{Log: keep}))
					must(b, d.Close())
					began := time.Now()
					d = must1(db.Open(dir, nil))
					tx := must1(must1(d.Graph("g")).Begin(b.Context()))
					for _, e := range edges[stored:] {
						must(b, tx.Add(e))
					}
					made = must1(tx.Commit()).Indexes[0].Made
					must(b, d.Close())
					took[i] += time.Since(began)
				}
			}
			b.ReportMetric(float64(made), "cycles")
			b.ReportMetric(took[0].Seconds()/float64(b.N), "plain-s")
			b.ReportMetric(float64(took[1])/float64(took[0]), "logged/plain")
		})
	}
}

// BenchmarkEndOfALog opens a database and reads the last 100 of ten million entries.
func BenchmarkEndOfALog(b *testing.B) {
	const spokes, entries = 1000, 10_000_000
	dir := b.TempDir()
	d := must1(db.Open(dir, nil))
	var m model
	for i := range spokes {
		m.edges = append(m.edges, parseEdges(fmt.Sprintf("a>p%d p%d>b b>q%d q%d>c", i, i, i, i))...)
	}
	g := m.load(b, d)
	must(b, g.CreateIndex(b.Context(), "x", query.Query{MaxLength: 5}, &db.IndexOptions{Log: time.Hour}))
	for range entries / (2 * spokes * spokes) {
		must(b, g.Update(b.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "c", To: "a"}) }))
		must(b, g.Update(b.Context(), func(tx *db.Tx) error { _, err := tx.Remove(db.Edge{From: "c", To: "a"}); return err }))
	}
	must(b, d.Close())
	for b.Loop() {
		d, read := must1(db.Open(dir, &db.Options{ReadOnly: true})), 0
		for _, err := range must1(d.Graph("g")).IndexLog(b.Context(), "x", entries-100) {
			must(b, err)
			read++
		}
		if must(b, d.Close()); read != 100 {
			b.Fatalf("%d entries", read)
		}
	}
}
