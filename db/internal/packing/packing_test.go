package packing_test

import (
	"cmp"
	"slices"
	"strconv"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/packing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// bestPacking tries every way. Each cycle is a mask of its items.
func bestPacking(values map[uint64]int, taken uint64, known map[uint64]int) (best int) {
	if best, isKnown := known[taken]; isKnown {
		return best
	}
	var wanted uint64
	for items := range values {
		if items&taken == 0 {
			wanted |= items
		}
	}
	if lowest := wanted & -wanted; lowest != 0 {
		best = bestPacking(values, taken|lowest, known)
		for items, value := range values {
			if items&taken == 0 && items&lowest != 0 {
				best = max(best, value+bestPacking(values, taken|items, known))
			}
		}
	}
	known[taken] = best
	return best
}

// checkPacking wants a maximal packing with a true bound from a tiny pool, and the best one from the usual.
func checkPacking(tr *trial.Trial, q query.Query, options query.Packing) {
	numbers := map[string]int{}
	maskOf := func(items []string) (mask uint64) {
		for _, item := range items {
			numbers[item] = cmp.Or(numbers[item], len(numbers)+1)
			mask |= 1 << numbers[item]
		}
		return mask
	}
	all := q
	all.Distinct, all.PerEdge = false, true
	values := map[uint64]int{}
	for _, c := range trial.OfLengths(tr.Answer(&all), &all) {
		items, value := slices.Clone(c.Vertices), 0
		for i, e := range c.Steps {
			if value++; options.ByAmount {
				value += int(e.Amount) - 1
			}
			if options.ByEdge {
				items[i] = strconv.Itoa(e.Number)
			}
		}
		values[maskOf(items)] = max(values[maskOf(items)], value)
	}
	best := bestPacking(values, 0, map[uint64]int{})
	for _, tr.Thresholds.Pooled = range []int{8, 0} {
		options.Effort = min(1, tr.Thresholds.Pooled)
		check := func(r *engine.Run, packed *packing.Packed) error {
			taken, total := uint64(0), 0
			tr.Must(packed.Each(func(vertices []uint32, edges []naming.Edge) {
				items := r.Naming.NamesOf(vertices)
				for i := 0; i < len(edges) && options.ByEdge; i++ {
					items[i] = edges[i].Properties["id"]
				}
				mask := maskOf(items)
				tr.Expect("whether a packed cycle is one, and is free", q, values[mask] > 0 && mask&taken == 0, true)
				taken, total = taken|mask, total+values[mask]
			}))
			bound, err := strconv.Atoi(packed.Bound)
			tr.Expect("the value, what still fits, and whether the bound holds", q, []any{packed.Value, bestPacking(values, taken, map[uint64]int{}), bound >= best}, []any{total, 0, true})
			if options.Effort == 0 {
				tr.Expect("the value and the bound", q, []int{total, bound}, []int{best, best})
			}
			return err
		}
		tr.Ask(q, func(request plan.Request) error { return packing.Pack(tr.Context(), request, options, check) })
	}
}

func TestPackingsMatchBruteForce(t *testing.T) {
	trial.Each(t, realdata.Effort(25, 600), func(tr *trial.Trial) {
		tr.MakeGraph(true)
		for _, q := range append(trial.Searches(tr), trial.Novelties(tr)[0], query.Query{}) {
			options := query.Packing{ByEdge: tr.OneIn(2), ByAmount: tr.OneIn(3)}
			q.MaxLength, q.Distinct = []int{2, 3, 4, query.Unbounded}[tr.Rand.IntN(4)], q.Distinct && !options.ByEdge
			checkPacking(tr, q, options)
		}
	}, "least-cost circulation", "branch and bound", "follow each other on a cycle")
}

func TestDensePackingsMatchBruteForce(t *testing.T) {
	trial.Each(t, realdata.Effort(12, 200), func(tr *trial.Trial) {
		tr.Vertices, tr.Edges = nil, nil
		for v := range 14 {
			tr.Vertices = append(tr.Vertices, strconv.Itoa(v))
		}
		for range 20 + tr.Rand.IntN(12) {
			tr.Edges = append(tr.Edges, tr.NewEdge(tr.SomeVertex(), tr.SomeVertex(), 0))
		}
		tr.Load("g", tr.Edges)
		checkPacking(tr, query.Query{MinLength: 2 + tr.Rand.IntN(2), MaxLength: 3 + tr.Rand.IntN(3)}, query.Packing{})
	})
}
