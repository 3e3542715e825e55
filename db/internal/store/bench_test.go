package store

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

const ledgerVertices, ledgerEdges = 500_000, 5_000_000

// loadLedger loads random edges that have times and amounts.
func loadLedger(b *testing.B, s *Store) {
	rng := rand.New(rand.NewPCG(1, 2))
	amounts := make([]string, 1<<10)
	for i := range amounts {
		amounts[i] = strconv.Itoa(rng.IntN(100_000))
	}
	must(b, s.Load(b.Context(), "g", func(*Txn) error { return nil }, 0, func(l *Loader) (err error) {
		for v := range ledgerVertices {
			l.Vertex(strconv.Itoa(v))
		}
		for i := int64(0); i < ledgerEdges && err == nil; i++ {
			d := Attributes{Time: (1_700_000_000 + 6*i) * 1e9, Amount: amounts[rng.IntN(len(amounts))]}
			err = l.Edge(rng.Uint32N(ledgerVertices), rng.Uint32N(ledgerVertices), &d)
		}
		return err
	}))
}

func BenchmarkLoad(b *testing.B) {
	s := openForTest(b, Options{})
	for b.Loop() {
		loadLedger(b, s)
	}
}

func BenchmarkScanLinks(b *testing.B) {
	s := openForTest(b, Options{})
	loadLedger(b, s)
	v, err := s.View("g")
	must(b, err)
	defer v.Close()
	for b.Loop() {
		must(b, v.ScanLinks(b.Context(), query.Time|query.Amount, func([]cycles.Link) error { return nil }))
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N)/ledgerEdges, "ns/edge")
}
