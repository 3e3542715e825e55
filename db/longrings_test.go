package db_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// ringWithChords returns a ring whose times rise, and a few more edges at any time. Those are often shortcuts that
// a chronological cycle comes too late for, so the way home is far longer than the distance.
func ringWithChords(rng *rand.Rand, length int) (edges []db.Edge) {
	add := func(from, to, step int) {
		edges = append(edges, db.Edge{
			From: strconv.Itoa(from), To: strconv.Itoa(to), Time: time.Unix(int64(1+step), 0), Amount: []string{"0", "1", "1", "2"}[rng.IntN(4)],
		})
	}
	for i := range length {
		add(i, (i+1)%length, i)
	}
	for range 1 + rng.IntN(6) {
		add(rng.IntN(length), rng.IntN(length), rng.IntN(length))
	}
	return edges
}

// risingCycles tries every walk whose times rise.
func risingCycles(edges, walk []db.Edge) (found [][]db.Edge) {
	if len(walk) > 0 && walk[len(walk)-1].To == walk[0].From {
		return [][]db.Edge{walk}
	}
	for _, e := range edges {
		follows := len(walk) == 0 || (e.From == walk[len(walk)-1].To && e.Time.After(walk[len(walk)-1].Time))
		if follows && !slices.ContainsFunc(walk, func(before db.Edge) bool { return before.To == e.To }) {
			found = append(found, risingCycles(edges, append(slices.Clip(walk), e))...)
		}
	}
	return found
}

func TestTotalsAndGoalsLoseNoLongRing(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(150) {
		rng := rand.New(rand.NewPCG(seed, 7))
		length := []int{8, 12, 16, 45}[seed%4]
		edges := ringWithChords(rng, length)
		g := must1(d.Load(t.Context(), fmt.Sprint(seed), sequence(edges)))
		all := risingCycles(edges, nil)
		queries := []query.Query{{Sum: &query.Range{Low: 3, High: float64(length)}}, {Product: &query.Range{Low: math.Inf(-1), High: 2}}}
		for _, m := range measures {
			queries = append(queries, query.Query{Highest: m, Limit: 3}, query.Query{Lowest: m, Limit: 1000})
		}
		for _, q := range queries {
			q.MaxLength, q.Chronological = length, true
			var got, want []float64
			measure := func(cycle []db.Edge) float64 {
				x, _ := exactly(cmp.Or(q.Highest, q.Lowest, query.Length), len(cycle), cycle).Float64()
				return x
			}
			for _, cycle := range all {
				if within(q.Sum, query.Sum, cycle) && within(q.Product, query.Product, cycle) {
					want = append(want, measure(cycle))
				}
			}
			for _, c := range itemsOf(t, g.Cycles(t.Context(), q)) {
				got = append(got, measure(c.Edges()))
			}
			slices.Sort(got)
			slices.Sort(want)
			if q.Highest != "" {
				want = want[max(0, len(want)-int(q.Limit)):]
			}
			if !slices.Equal(got, want) {
				t.Errorf("seed %d, %s: got %v, want %v", seed, q.Text(time.Second), got, want)
			}
		}
	}
}
