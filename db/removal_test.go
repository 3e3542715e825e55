package db_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

// Each removal must take what its trial has shown, and an expression what a loop over the edges finds.
func TestARemovalTakesWhatItsTrialShows(t *testing.T) {
	t.Parallel()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	listed := func(edges func(func(db.Edge, error) bool), wanted func(db.Edge) bool) (all []string) {
		for e, err := range edges {
			check(err)
			if wanted == nil || wanted(e) {
				all = append(all, fmt.Sprint(e))
			}
		}
		slices.Sort(all)
		return all
	}
	d, err := db.OpenMemory()
	check(err)
	defer d.Close()
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		edge := func() db.Edge {
			e := db.Edge{From: strconv.Itoa(random.IntN(4)), To: strconv.Itoa(random.IntN(4))}
			if random.IntN(2) == 0 {
				e.Time = time.Unix(random.Int64N(3)+1, 0).UTC()
			}
			if random.IntN(2) == 0 {
				e.Amount = strconv.Itoa(random.IntN(3))
			}
			if random.IntN(3) == 0 {
				e.Properties = map[string]string{"ccy": "EUR"}
			}
			return e
		}
		g, err := d.LoadFrom(t.Context(), fmt.Sprint(seed), db.NewSource(func(yield func(db.Edge, error) bool) {
			for i := 0; i < 80 && yield(edge(), nil); i++ {
			}
		}, db.Schema{Undirected: seed%2 == 0}), nil)
		check(err)
		tx, err := g.Begin(t.Context())
		check(err)
		for range 20 {
			check(tx.Add(edge()))
		}
		removal := db.Removal{Edges: []db.Edge{edge(), edge()}, Before: time.Unix(2, 0), Where: []string{`from == "1" or amount > 1 or ccy == "EUR"`}}
		byLoop := listed(tx.Edges(t.Context()), func(e db.Edge) bool { return e.From == "1" || e.Amount == "2" || e.Properties["ccy"] != "" })
		if got := listed(tx.WouldRemove(t.Context(), db.Removal{Where: removal.Where}), nil); !slices.Equal(got, byLoop) {
			t.Fatalf("seed %d: the expression chooses %v, want %v", seed, got, byLoop)
		}
		before, shown := listed(tx.Edges(t.Context()), nil), listed(tx.WouldRemove(t.Context(), removal), nil)
		_, err = tx.RemoveWhere(removal.Where...)
		check(err)
		for _, e := range removal.Edges {
			_, err = tx.Remove(e)
			check(err)
		}
		_, err = tx.RemoveBefore(removal.Before)
		check(err)
		_, err = tx.Commit()
		check(err)
		if got := slices.Sorted(slices.Values(slices.Concat(listed(g.Edges(t.Context()), nil), shown))); !slices.Equal(got, before) {
			t.Fatalf("seed %d: what is left and what was shown are %v, want %v", seed, got, before)
		}
	}
	check(d.Check(t.Context()))
}
