package cycles

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/multi"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
)

func serialsOf(cycle []multi.Link) string {
	var serials []int64
	for _, l := range cycle {
		serials = append(serials, l.Serial)
	}
	slices.Sort(serials)
	return fmt.Sprint(serials)
}

func listSerials(t *testing.T, source multi.LinkSource, search multi.LinkSearch) (found []string) {
	t.Helper()
	err := listLinks(t.Context(), source, search, func(cycle []multi.Link) bool {
		found = append(found, serialsOf(cycle))
		for i, l := range cycle {
			if !search.Hold(cycle) || l.To != cycle[(i+1)%len(cycle)].From {
				t.Fatalf("%v breaks the rules", cycle)
			}
		}
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// The choices of one ring fill many chunks, which must come in order and must stop when asked to.
func TestARingWithManyChoicesIsStreamed(t *testing.T) {
	var links []multi.Link
	for i := range 4 * 3 * 30 {
		ring, step := uint32(i%4), uint32(i/4%3)
		links = append(links, multi.Link{From: 3*ring + step, To: 3*ring + (step+1)%3, Serial: int64(i)})
	}
	g := multi.NewMultigraph(12, links, false)
	for _, method := range []schedule.Method{schedule.FromPivots, schedule.AmongPlainRings} {
		one := listSerials(t, g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 1, Force: method}})
		if several := listSerials(t, g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Force: method}}); len(one) != 4*30*30*30 || !slices.Equal(one, several) {
			t.Errorf("%d choices on one thread, and %d or another order on several", len(one), len(several))
		}
		seen := 0
		err := listLinks(t.Context(), g, multi.LinkSearch{Search: simple.Search{MaxLength: 3, Threads: 4, Force: method}}, func([]multi.Link) bool { seen++; return seen < 9000 })
		if err != nil || seen != 9000 {
			t.Errorf("%d choices came, %v", seen, err)
		}
	}
}

func TestAPatchedGraphEqualsARebuiltOne(t *testing.T) {
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 10))
		s := randomSample(rng)
		before, counts := s.graph(), map[flat.Edge]int{}
		s.n += rng.IntN(3)
		for range rng.IntN(6) {
			u, v, count := rng.Uint32N(uint32(s.n)), rng.Uint32N(uint32(s.n)), rng.IntN(3)
			if s.undirected {
				u, v = min(u, v), max(u, v)
			}
			counts[flat.Edge{From: u, To: v}] = count
			s.edges = slices.DeleteFunc(s.edges, func(e flat.Edge) bool {
				return e == flat.Edge{From: u, To: v} || (s.undirected && e == flat.Edge{From: v, To: u})
			})
			s.edges = append(s.edges, slices.Repeat([]flat.Edge{{From: u, To: v}}, count)...)
		}
		if got, want := fmt.Sprint(before.With(s.n, counts)), fmt.Sprint(s.graph()); got != want {
			t.Fatalf("seed %d:\ngot  %s\nwant %s", seed, got, want)
		}
	}
}
