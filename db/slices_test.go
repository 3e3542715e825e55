package db_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// Few vertices and few times make cycles on every boundary, ties, and rings that qualify in several slices.
func TestSlicesAndTheirShardsMatchBruteForce(t *testing.T) {
	d := closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))
	var sliced, found int
	for seed := range uint64(realdata.Effort(120, 600)) {
		rng := rand.New(rand.NewPCG(seed, 25))
		m := model{undirected: seed%3 == 0, vertices: map[string]map[string]string{}}
		for range 22 {
			e := withAttributes(rng, db.Edge{From: namesInOrder[rng.IntN(5)], To: namesInOrder[rng.IntN(5)]})
			m.edges, m.vertices[e.From] = append(m.edges, e), randomProperties(rng)
			if rng.IntN(3) > 0 {
				m.baseline = append(m.baseline, e)
			}
		}
		must1(d.LoadFrom(t.Context(), "old", db.NewSource(sequence(m.baseline), db.Schema{}), &db.LoadOptions{Replace: true}))
		g := m.load(t, d)
		for range 6 {
			q := query.Query{MaxLength: 2 + rng.IntN(3), Chordless: rng.IntN(5) == 0, Distinct: rng.IntN(3) == 0}
			for _, more := range []func(*rand.Rand, query.Query) query.Query{withRules, withPropertyRules, withTotals} {
				if rng.IntN(3) == 0 {
					q = more(rng, q)
				}
			}
			q.Window = new(time.Duration(rng.IntN(6)) * time.Second)
			if rng.IntN(5) == 0 {
				q.Baseline = "old"
			}
			m.verify(t, &g.Reader, q)
			want := m.answer(q)
			var got []string
			q.Explain = func(r query.Report) { sliced += strings.Count(fmt.Sprint(r.Plan), "slices of time") }
			q.Shard.Count = 2 + rng.IntN(14)
			for q.Shard.Number = 1; q.Shard.Number <= q.Shard.Count; q.Shard.Number++ {
				got = append(got, m.described(t, q, g.Cycles(t.Context(), q))...)
			}
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("%+v\n%+v: the shards give\n%q, want\n%q", m, q, got, want)
			}
			found += len(want)
		}
	}
	if sliced == 0 || found == 0 {
		t.Errorf("%d runs went by slices, and %d cycles were found", sliced, found)
	}
}

func TestAWindowNeedsOnlyItsOwnMemory(t *testing.T) {
	g := must1(closeAtEnd(t, must1(db.Open(t.TempDir(), nil))).Load(t.Context(), "g", sequence(randomLedger(3000, 200_000))))
	for _, text := range []string{"-k 4 --window 86400 --chronological", "-k 4 --window 604800 --ratio 0.5:2 --distinct"} {
		q := parseQuery(t, text)
		sorted := func(found [][]string) [][]string { return slices.SortedFunc(slices.Values(found), slices.Compare) }
		want := sorted(collect(t, g.Cycles(t.Context(), q)))
		q.Memory = 2 << 20
		var first [][]string
		for q.Threads = 1; q.Threads <= 3; q.Threads += 2 {
			got := collect(t, g.Cycles(t.Context(), q))
			if first == nil {
				first = slices.Clone(got)
			}
			if len(want) == 0 || !sameCycles(got, first) || !sameCycles(sorted(got), want) {
				t.Errorf("%s on %d threads: %d cycles, want %d in one order", text, q.Threads, len(got), len(want))
			}
		}
		q.Window = new(200 * day)
		_, err := g.Count(t.Context(), q)
		wantError(t, err, db.ErrMemory)
	}
	oneDay := parseQuery(t, "-k 4 --chronological --since 1710000000 --until 1710086400 --memory 2MiB")
	must1(g.Count(t.Context(), oneDay))
}
