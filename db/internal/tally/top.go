package tally

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Top ranks vertices or edges by the cycles that they lie on.
func Top(ctx context.Context, request plan.Request, ranking query.Ranking) ([]query.Score, error) {
	if request.Query.Limit > 0 || ranking.N < 0 {
		return nil, message.New("%w: a ranking takes no %v, and its length must not be negative", query.ErrInvalid, message.Rule("Limit"))
	}
	task := plan.ToRank
	if ranking.Edges && ranking.N == 0 {
		task = plan.ToRankAllPairs
	} else if ranking.Edges {
		task = plan.ToRankPairs
	}
	r, err := engine.Start(ctx, request, task)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	tally, err := Of(ctx, r)
	if err := r.Outcome(err); err != nil {
		return nil, err
	}
	items, err := rankedItems(r, tally, ranking)
	if err != nil {
		return nil, err
	}
	scores := make([]query.Score, len(items))
	for i, item := range items {
		s := query.Score{Total: item.Total, ByLength: map[int]uint64{}}
		if name := r.Naming.Names.Name; ranking.Edges {
			s.Edge = query.Pair{From: name(item.From), To: name(item.To)}
		} else {
			s.Vertex = name(item.From)
		}
		if r.Query.Show != nil && ranking.Edges {
			s.Properties = []map[string]string{r.Speller.Shown(s.Edge.From), r.Speller.Shown(s.Edge.To)}
		} else if r.Query.Show != nil {
			s.Properties = []map[string]string{r.Speller.Shown(s.Vertex)}
		}
		for length, counts := range tally.ByLength {
			if n := counts[item.number]; n > 0 {
				s.ByLength[length-r.Gap()] = n
			}
		}
		scores[i] = s
	}
	return scores, r.View.Err()
}

// Of counts the cycles of a run on each vertex or pair, as its task is to rank.
func Of(ctx context.Context, r *engine.Run) (t cycles.Tally, err error) {
	switch r.Summing {
	case plan.FromStoredCounts:
		return storedTally(r)
	case plan.ByFewRings:
		return tallyByFewRings(ctx, r)
	case plan.ByDifference:
		return tallyBeyondBaseline(ctx, r)
	case plan.ByWeights:
		return tallyByWeights(ctx, r)
	case plan.ByRings:
		return tallyByRings(ctx, r, r.All())
	}
	if r.Task == plan.ToRank {
		g, err := r.Pairs(ctx)
		if err != nil {
			return t, err
		}
		t, err = cycles.TallyVertices(ctx, g, r.Monitored())
		noteMethod(r, "rank", t.ByFormula)
		return t, err
	}
	whole, err := r.Whole(ctx)
	if err != nil {
		return t, err
	}
	if r.IsPath() {
		return tallyPairsOfPaths(ctx, r, whole)
	}
	t, err = cycles.TallyEdges(ctx, whole, r.Monitored())
	noteMethod(r, "rank", t.ByFormula)
	return t, err
}

// tallyPairsOfPaths counts the paths on each pair of the whole graph.
func tallyPairsOfPaths(ctx context.Context, r *engine.Run, whole *cycles.Graph) (cycles.Tally, error) {
	closed, err := r.Closed(ctx, whole)
	if err != nil {
		return cycles.Tally{}, err
	}
	steps, err := cycles.TallyEdges(ctx, closed, r.Monitored())
	noteMethod(r, "rank", steps.ByFormula)
	numbers, ends := kernel.NumberPairs(whole), r.Rules.Ends
	pairs := cycles.Tally{Edges: numbers.Pairs, ByLength: map[int][]uint64{}}
	for length, counts := range steps.ByLength {
		for i, n := range counts {
			if e := steps.Edges[i]; n > 0 && e.From != ends.To && (e.To != ends.From || ends.To != cycles.Anywhere) {
				if !addTo(&column(pairs, length, len(pairs.Edges))[numbers.Of(e.From, e.To)], n) {
					return pairs, cycles.ErrTooLarge
				}
			}
		}
	}
	return pairs, err
}

// Item is a pair, or a vertex as a pair with itself, with the cycles that it lies on.
type Item struct {
	cycles.Edge
	Total  uint64
	number int // in the tally
}

// Sort puts those on more cycles first, and equals in the order of their names.
func Sort(items []Item, names *naming.Naming) {
	slices.SortFunc(items, func(a, b Item) int {
		if a.Total != b.Total {
			return cmp.Compare(b.Total, a.Total)
		}
		return names.ComparePairs(a.Edge, b.Edge)
	})
}

func rankedItems(r *engine.Run, tally cycles.Tally, ranking query.Ranking) ([]Item, error) {
	totals := make([]uint64, r.View.IDs)
	if ranking.Edges {
		totals = make([]uint64, len(tally.Edges))
	}
	counter := r.Report.Recount() // the tally has the last word
	for length, counts := range tally.ByLength {
		var sum, sumHigh, carry uint64
		for i, n := range counts {
			totals[i], carry = bits.Add64(totals[i], n, 0)
			if carry != 0 {
				return nil, cycles.ErrTooLarge
			}
			sum, carry = bits.Add64(sum, n, 0)
			sumHigh += carry
		}
		switch {
		case !ranking.Edges:
		case length == 2 && r.View.Undirected:
			length = 1 // both edges of such a cycle are the same pair
		default:
			length -= r.Gap()
		}
		count := uint64(math.MaxUint64)
		if sumHigh < uint64(length) {
			count, _ = bits.Div64(sumHigh, sum, uint64(length))
		}
		counter.Add(count)
	}

	least := uint64(0)
	if ranking.N > 0 && len(totals) > 0 {
		positive := slices.DeleteFunc(slices.Clone(totals), func(total uint64) bool { return total == 0 })
		slices.Sort(positive)
		least = 1
		if len(positive) > ranking.N {
			least = positive[len(positive)-ranking.N]
		}
	}
	var items []Item
	var err error
	if ranking.N == 0 && !ranking.Edges { // the table of names leaves out removed vertices
		listed := make([]bool, r.View.IDs)
		err = r.View.ScanVertices("", func(_ string, id uint32) bool {
			if v := r.Lens.MergedOf(id); !listed[v] {
				listed[v] = true
				items = append(items, Item{cycles.Edge{From: v, To: v}, totals[v], int(v)})
			}
			return true
		})
	} else {
		for i, total := range totals {
			if total < least {
				continue
			}
			e := cycles.Edge{From: uint32(i), To: uint32(i)}
			if ranking.Edges {
				e = tally.Edges[i]
			}
			items = append(items, Item{r.Naming.ArrangePair(e), total, i})
		}
	}
	Sort(items, r.Naming)
	if ranking.N > 0 {
		items = items[:min(len(items), ranking.N)]
	}
	return items, err
}
