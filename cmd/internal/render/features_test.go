package render

import (
	"io"
	"math/rand/v2"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// BenchmarkFeaturesToParquet goes by slices through a ledger of a year.
func BenchmarkFeaturesToParquet(b *testing.B) {
	const accounts, transfers, year = 250_000, 2_000_000, 365 * 24 * 3600
	d, err := db.Open(b.TempDir(), nil)
	if err != nil {
		b.Fatal(err)
	}
	defer d.Close()
	rng := rand.New(rand.NewPCG(1, 1))
	g, err := d.Load(b.Context(), "g", func(yield func(db.Edge, error) bool) {
		for i := int64(0); i < transfers; i++ {
			if !yield(db.Edge{From: strconv.Itoa(rng.IntN(accounts)), To: strconv.Itoa(rng.IntN(accounts)), Time: time.Unix(1+i*year/transfers, 0)}, nil) {
				return
			}
		}
	})
	if err != nil {
		b.Fatal(err)
	}
	q := query.Query{MaxLength: 6, Chronological: true, Window: new(7 * 24 * time.Hour), Memory: 256 << 20}
	for b.Loop() {
		if err := Features(b.Context(), io.Discard, &g.Reader, nil, db.Info{WithTime: transfers}, q, Style{Format: "parquet"}); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.N)*transfers/b.Elapsed().Seconds(), "rows/s")
}
