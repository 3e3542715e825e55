package flow

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// leastCostByCancelling sends one unit at a time round a cycle of negative cost, which Bellman and Ford's search finds.
func leastCostByCancelling(n int, arcs []Arc) (cost int64) {
	var residual []Arc
	for _, a := range arcs {
		residual = append(residual, a, Arc{From: a.To, To: a.From, Cost: -a.Cost})
	}
	for {
		distance, arrival, last := make([]int64, n), make([]int, n), -1
		for range n + 1 {
			last = -1
			for i, a := range residual {
				if a.Capacity > 0 && distance[a.From]+a.Cost < distance[a.To] {
					distance[a.To], arrival[a.To], last = distance[a.From]+a.Cost, i, int(a.To)
				}
			}
		}
		if last < 0 {
			return cost
		}
		for range n {
			last = int(residual[arrival[last]].From)
		}
		for v, isBack := last, false; !isBack; isBack = v == last {
			i := arrival[v]
			residual[i].Capacity--
			residual[i^1].Capacity++
			cost, v = cost+residual[i].Cost, int(residual[i].From)
		}
	}
}

func TestCirculationsCostTheLeastAndAreMadeOfRings(t *testing.T) {
	for seed := range uint64(realdata.Effort(1000, 10_000)) {
		rng := rand.New(rand.NewPCG(seed, 30))
		n := 1 + rng.IntN(30)
		arcs := make([]Arc, rng.IntN(4*n))
		for i := range arcs {
			arcs[i] = Arc{From: rng.Uint32N(uint32(n)), To: rng.Uint32N(uint32(n)), Capacity: rng.Int64N(9), Cost: -1}
			if seed%2 == 0 {
				arcs[i].Cost = rng.Int64N(2001)/int64(1+seed%500) - 1200/int64(1+seed%500)
			}
		}
		flows, err := LeastCost(t.Context(), n, arcs, func(float64) {})
		if err != nil {
			t.Fatal(err)
		}
		var cost int64
		inRings := make([]int64, len(arcs))
		Rings(n, arcs, flows, func(ring []int, amount int64) bool {
			met := map[uint32]bool{}
			for i, at := range ring {
				a := arcs[at]
				inRings[at] += amount
				cost += amount * a.Cost
				if met[a.From] || a.To != arcs[ring[(i+1)%len(ring)]].From || amount <= 0 || inRings[at] > a.Capacity {
					t.Fatalf("seed %d: %d round %v", seed, amount, ring)
				}
				met[a.From] = true
			}
			return true
		})
		if want := leastCostByCancelling(n, arcs); cost != want || !slices.Equal(inRings, flows) {
			t.Fatalf("seed %d: cost %d, want %d; flows %v, in rings %v", seed, cost, want, flows, inRings)
		}
	}
}

func TestACirculationThatCouldOverflowIsRefused(t *testing.T) {
	for _, a := range []Arc{{To: 1, Capacity: math.MaxInt64, Cost: -1}, {To: 1, Capacity: 1, Cost: math.MinInt64}} {
		if _, err := LeastCost(t.Context(), 2, []Arc{a, {From: 1, Capacity: 1}}, func(float64) {}); !errors.Is(err, flat.ErrTooLarge) {
			t.Errorf("%+v: %v", a, err)
		}
	}
}
