package db_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func vertexNames(t *testing.T, g *db.Reader) (names []string) {
	t.Helper()
	for name, err := range g.Vertices(t.Context(), "") {
		must(t, err)
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

func TestExpiryTakesOnlyTheVerticesThatItLeavesWithNothing(t *testing.T) {
	g := model{}.load(t, openMemory(t))
	must(t, g.Update(t.Context(), func(tx *db.Tx) error {
		for _, name := range []string{"gone", "described", "named", "timeless", "looped", "returning", "removed"} {
			must(t, tx.Add(db.Edge{From: name, To: "hub", Time: time.Unix(1, 0)}))
		}
		must(t, tx.Add(db.Edge{From: "other", To: "timeless"}))
		must(t, tx.Add(db.Edge{From: "looped", To: "looped", Time: time.Unix(5, 0)}))
		must(t, tx.SetVertex(db.Vertex{Name: "described", Properties: map[string]string{"risk": "1"}}))
		return tx.AddVertex("alone")
	}))
	tx := must1(g.Begin(t.Context()))
	must1(tx.RemoveBefore(time.Unix(2, 0)))
	must(t, tx.AddVertex("named"))
	must(t, tx.Add(db.Edge{From: "returning", To: "other"}))
	must1(tx.RemoveVertex("removed"))
	if foreseen, made := must1(tx.Changes()), must1(tx.Commit()); foreseen.Vertices != -3 || made.Vertices != -3 {
		t.Errorf("foreseen %+v, made %+v", foreseen, made)
	}
	if got := fmt.Sprint(vertexNames(t, &g.Reader)); got != "[alone described looped named other returning timeless]" {
		t.Error(got)
	}
	must(t, g.Check(t.Context()))
}

func TestAStreamOfEverNewNamesKeepsAGraphLevel(t *testing.T) {
	for seed := range uint64(2) {
		const retained, rows = 12, 300
		d := must1(db.OpenOn(vfs.NewMem(), false))
		m, rng := model{undirected: seed == 1}, rand.New(rand.NewPCG(seed, 9))
		g, q := m.load(t, d), query.Query{MaxLength: 3, PerEdge: true}
		must(t, g.CreateIndex(t.Context(), "x", q, nil))
		delivery, fresh := db.Delivery{Streamed: true}, openMemory(t)
		for now := int64(0); now < rows; {
			must(t, g.Update(t.Context(), func(tx *db.Tx) error {
				for range 1 + rng.IntN(30) {
					now++
					name := func() string { return fmt.Sprintf("v%04d", now/2+rng.Int64N(4)) }
					e := db.Edge{From: name(), To: name(), Time: time.Unix(now, 0)}
					must1(tx.RemoveBefore(time.Unix(now-retained+1, 0)))
					must(t, delivery.Add(tx, e))
					m.edges = append(m.edges[max(0, len(m.edges)-retained+1):], e)
				}
				return nil
			}))
			ends := map[string]bool{}
			for _, e := range m.edges {
				ends[e.From], ends[e.To] = true, true
			}
			if got, want := vertexNames(t, &g.Reader), slices.Sorted(maps.Keys(ends)); !slices.Equal(got, want) {
				t.Fatalf("at %d: vertices %v, want %v", now, got, want)
			}
			cycles := must1(g.Count(t.Context(), q)).Total().Int64()
			if want := must1(m.load(t, fresh).Count(t.Context(), q)).Total().Int64(); cycles != want {
				t.Fatalf("at %d: the index has %d cycles, want %d", now, cycles, want)
			}
			if ids := g.IDs(); ids > 2*(len(ends)+retained)+int(cycles) {
				t.Fatalf("at %d: %d ids for %d vertices", now, ids, len(ends))
			}
			must(t, g.Check(t.Context()))
		}
		must(t, d.Close())
	}
}
