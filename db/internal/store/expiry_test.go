package store

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCountBeforeAndNthTimeMatchASortedList(t *testing.T) {
	rng, s := rand.New(rand.NewPCG(1, 10)), openForTest(t, Options{InMemory: true})
	must(t, s.Load(t.Context(), "g", nil, 0, func(l *Loader) error { l.Vertex("a"); l.Vertex("b"); return nil }))
	txn, err := s.Begin(t.Context(), "g")
	must(t, err)
	defer txn.Close()
	var times []int64
	for i := range int64(600) {
		d := &Attributes{Time: i + rng.Int64N(40)}
		must(t, txn.AddEdge(0, 1, d))
		times = append(times, d.Time)
		if rng.IntN(4) == 0 {
			_, err := txn.RemoveBetween(0, 1, d)
			must(t, err)
			times = slices.DeleteFunc(times, func(at int64) bool { return at == d.Time })
		}
		slices.Sort(times)
		n := rng.IntN(len(times) + 1)
		if got, err := txn.NthTime(int64(n)); err != nil || got != append(times, NoTime)[n] {
			t.Fatalf("time %d of %v: %v, %v", n, times, got, err)
		}
		horizon := i - rng.Int64N(30)
		want, _ := slices.BinarySearch(times, horizon)
		if got, err := txn.CountBefore(horizon); err != nil || got != int64(want) {
			t.Fatalf("before %d in %v: %d, %v", horizon, times, got, err)
		}
		if rng.IntN(5) == 0 {
			_, err := txn.RemoveBefore(horizon)
			must(t, err)
			times = times[want:]
		}
	}
}
