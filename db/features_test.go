package db_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// closedInAStream adds edges in order of time, and returns what each closes, as featureText writes it.
func closedInAStream(t *testing.T, d *db.DB, schema db.Schema, edges []db.Edge, q query.Query) []string {
	g, err := d.LoadFrom(t.Context(), "stream", db.NewSource(nil, schema), &db.LoadOptions{Replace: true})
	must(t, err)
	tx, err := g.Begin(t.Context())
	must(t, err)
	defer tx.Rollback()
	rows, texts := make([]int, len(edges)), make([]string, len(edges))
	for i := range rows {
		rows[i] = i
	}
	slices.SortStableFunc(rows, func(a, b int) int { return edges[a].Time.Compare(edges[b].Time) })
	for _, i := range rows {
		closed, err := tx.AddAndFind(t.Context(), edges[i], q)
		must(t, err)
		texts[i] = fmt.Sprint(i+1, edges[i].From, edges[i].To, edges[i].Time.Unix(), lengthsOf(collect(t, closed)))
	}
	return texts
}

func featureTexts(t *testing.T, g *db.Graph, q query.Query, order *db.InputOrder) (texts []string) {
	for _, f := range itemsOf(t, g.Features(t.Context(), q, order)) {
		byLength := maps.Collect(slices.All(f.ByLength))
		maps.DeleteFunc(byLength, func(_ int, n uint64) bool { return n == 0 })
		texts = append(texts, fmt.Sprint(f.Row, f.From, f.To, f.Time.Unix(), byLength))
	}
	return texts
}

// The edges have many ties, and some have no time, or no attribute at all.
func TestFeaturesAreWhatAStreamCloses(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(24) {
		rng := rand.New(rand.NewPCG(seed, 0))
		schema, edges := db.Schema{Undirected: seed%3 == 0}, make([]db.Edge, 24)
		rules := []string{"", "--per-edge", "--chordless", "--chordless --per-edge"}
		for i := range edges {
			edges[i] = db.Edge{From: fmt.Sprint(rng.IntN(6)), To: fmt.Sprint(rng.IntN(6)), Amount: []string{"", "1", "2"}[rng.IntN(3)]}
			if seed%2 == 0 || rng.IntN(2) == 0 {
				edges[i].Time = time.Unix(1+rng.Int64N(8), 0)
			}
		}
		if seed%2 == 0 {
			rules = append(rules, "--window 2", "--window 2 --distinct", "--window 3 --chronological --allow-ties", "--window 1 --distinct --chordless")
		}
		var order db.InputOrder
		g, err := d.LoadFrom(t.Context(), "g", db.NewSource(sequence(edges), schema), &db.LoadOptions{Replace: true, Order: &order})
		must(t, err)
		for _, text := range rules {
			q, err := query.ParseText(fmt.Sprint("-k ", 2+rng.IntN(5), " ", text), time.Second)
			must(t, err)
			if got, want := featureTexts(t, g, q, &order), closedInAStream(t, d, schema, edges, q); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s, in the order of the input:\ngot  %q\nwant %q", seed, text, got, want)
			}
			if got, want := featureTexts(t, g, q, nil), closedInAStream(t, d, schema, itemsOf(t, g.Edges(t.Context())), q); !slices.Equal(got, want) {
				t.Fatalf("seed %d, %s, in the order of the graph:\ngot  %q\nwant %q", seed, text, got, want)
			}
		}
	}
}

func firstFeature(t *testing.T, g *db.Graph, q query.Query, order *db.InputOrder) error {
	for _, err := range g.Features(t.Context(), q, order) {
		return err
	}
	return nil
}

func TestFeaturesRefuse(t *testing.T) {
	// A ring of 10 steps with 256 edges each, but for the last, whose one edge closes 2^72 cycles.
	var edges []db.Edge
	for i := range 9*256 + 1 {
		edges = append(edges, db.Edge{From: fmt.Sprint(i / 256), To: fmt.Sprint((i/256 + 1) % 10), Time: time.Unix(int64(1+i), 0)})
	}
	var order db.InputOrder
	g, err := openMemory(t).LoadFrom(t.Context(), "g", db.NewSource(sequence(edges), db.Schema{}), &db.LoadOptions{Order: &order})
	must(t, err)
	for _, q := range []query.Query{{PerEdge: true}, {Chronological: true}, {Chronological: true, AllowTies: true}, {PerEdge: true, Chordless: true}} {
		q.MaxLength = 10
		wantError(t, firstFeature(t, g, q, &order), db.ErrTooLarge)
	}
	wantError(t, firstFeature(t, g, query.Query{MaxLength: 3, Sort: true}, nil), query.ErrInvalid)
	wantError(t, firstFeature(t, g, query.Query{MaxLength: 3, Memory: 1 << 10}, nil), db.ErrMemory)
	must(t, g.Update(t.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "a", To: "b"}) }))
	wantError(t, firstFeature(t, g, query.Query{MaxLength: 3}, &order), db.ErrInvalidInput)
}

// BenchmarkFeatures sets the features of each edge beside the count of the same cycles.
func BenchmarkFeatures(b *testing.B) {
	g := loadReal(b, "CollegeMsg.txt.gz", edgefile.Options{Time: "3"})
	q := query.Query{MaxLength: 6, Chronological: true, Window: new(7 * 24 * time.Hour)}
	b.Run("count", func(b *testing.B) {
		for b.Loop() {
			_, err := g.Count(b.Context(), q)
			must(b, err)
		}
	})
	b.Run("features", func(b *testing.B) {
		for b.Loop() {
			for _, err := range g.Features(b.Context(), q, nil) {
				must(b, err)
			}
		}
	})
}
