package db_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

const day = 24 * time.Hour

// randomLedger returns transfers that are spread evenly over a year, in order.
func randomLedger(accounts, transfers int) []db.Edge {
	rng := rand.New(rand.NewPCG(1, 7))
	edges := make([]db.Edge, transfers)
	for i := range edges {
		edges[i] = db.Edge{
			From: strconv.Itoa(rng.IntN(accounts)), To: strconv.Itoa(rng.IntN(accounts)),
			Time: time.Unix(1_700_000_000+int64(i)*365*86400/int64(transfers), 0), Amount: strconv.Itoa(1 + rng.IntN(50_000)),
		}
	}
	return edges
}

func addAll(tx *db.Tx, edges []db.Edge) error {
	for _, e := range edges {
		if err := tx.Add(e); err != nil {
			return err
		}
	}
	return nil
}

func TestDailyChangesGiveTheAnswersOfAFreshLoad(t *testing.T) {
	t.Run("random", func(t *testing.T) {
		scale := realdata.Effort(1, 10)
		liveThrough(t, randomLedger(2000*scale, 50_000*scale), day)
	})
	t.Run("AMLSim", func(t *testing.T) {
		edges := itemsOf(t, edgefile.NewReader(edgefile.Options{}, edgefile.File(realdata.Path(t, "amlsim.csv.gz"))).Edges())
		slices.SortStableFunc(edges, func(a, b db.Edge) int { return a.Time.Compare(b.Time) })
		liveThrough(t, edges, time.Second)
	})
}

// liveThrough adds each day's edges and removes those of 90 days before, and now and then opens the database anew.
func liveThrough(t *testing.T, edges []db.Edge, day time.Duration) {
	dir := t.TempDir()
	d := must1(db.Open(dir, nil))
	defer func() { must(t, d.Close()) }()
	g := must1(d.Load(t.Context(), "g", sequence(nil)))
	rings := query.Query{MaxLength: 5, Chronological: true, Window: new(20 * day)}
	must(t, g.CreateIndex(t.Context(), "rings", rings, nil))
	countBefore := func(end time.Time) int {
		n, _ := slices.BinarySearchFunc(edges, end, func(e db.Edge, end time.Time) int { return e.Time.Compare(end) })
		return n
	}
	for days, added := 1, 0; added < len(edges); days++ {
		now := edges[0].Time.Add(time.Duration(days) * day)
		horizon, due := now.Add(-90*day), countBefore(now)
		must(t, g.Update(t.Context(), func(tx *db.Tx) error {
			_, err := tx.RemoveBefore(horizon)
			return errors.Join(err, addAll(tx, edges[added:due]))
		}))
		added = due
		if days%9 == 0 {
			must(t, d.Close())
			d = must1(db.Open(dir, nil))
			g = must1(d.Graph("g"))
		}
		if days%40 == 0 || added == len(edges) {
			compareWithAFreshLoad(t, g, edges[countBefore(horizon):added], rings)
		}
	}
	must(t, d.Check(t.Context()))
}

func compareWithAFreshLoad(t *testing.T, g *db.Graph, edges []db.Edge, rings query.Query) {
	t.Helper()
	fresh := must1(openMemory(t).Load(t.Context(), "g", sequence(edges)))
	searched := rings
	searched.NoIndex = true
	local := query.Query{MaxLength: 5, PerEdge: true, Through: []string{edges[len(edges)/2].From}}
	for _, q := range []query.Query{{MaxLength: 4}, rings, searched, local} {
		got, want := must1(g.Count(t.Context(), q)), must1(fresh.Count(t.Context(), q))
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Fatalf("up to %v, %s gives %v, want %v", edges[len(edges)-1].Time, q.Text(0), got, want)
		}
	}
}

// BenchmarkRowsBesideAMerge commits lone rows, each with its search, while millions of edges are merged.
func BenchmarkRowsBesideAMerge(b *testing.B) {
	const loaded = 5_000_000
	edges := randomLedger(500_000, loaded+1_000_000)
	g := must1(closeAtEnd(b, must1(db.Open(b.TempDir(), nil))).Load(b.Context(), "g", sequence(edges[:loaded])))
	many, lone := edges[loaded:loaded+900_000], slices.Clone(edges[loaded+900_000:])
	must(b, g.Update(b.Context(), func(tx *db.Tx) error { return addAll(tx, many) }))
	q := query.Query{MaxLength: 6, Chronological: true, Window: new(7 * day)}
	timeEach(b, func(i int) {
		must(b, g.Update(b.Context(), func(tx *db.Tx) error {
			collect(b, must1(tx.AddAndFind(tx.Context(), lone[i%len(lone)], q)))
			return nil
		}))
	})
}
