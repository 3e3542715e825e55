package planner

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Top ranks vertices or edges by the cycles that they lie on.
func (r *Run) Top(ctx context.Context, ranking query.Ranking) ([]query.Score, error) {
	if r.query.Limit > 0 || ranking.N < 0 {
		return nil, message.New("%w: a ranking takes no %v, and its length must not be negative", query.ErrInvalid, message.Rule("Limit"))
	}
	tally, err := r.tally(ctx, ranking.Edges, ranking.N == 0)
	err = r.outcome(err)
	if err != nil {
		return nil, err
	}
	items, err := r.rankedItems(tally, ranking)
	if err != nil {
		return nil, err
	}
	scores := make([]query.Score, len(items))
	for i, item := range items {
		s := query.Score{Total: item.total, ByLength: map[int]uint64{}}
		if name := r.Naming.Names.Name; ranking.Edges {
			s.Edge = query.Pair{From: name(item.From), To: name(item.To)}
		} else {
			s.Vertex = name(item.From)
		}
		if r.query.Show != nil && ranking.Edges {
			s.Properties = []map[string]string{r.Shown(s.Edge.From), r.Shown(s.Edge.To)}
		} else if r.query.Show != nil {
			s.Properties = []map[string]string{r.Shown(s.Vertex)}
		}
		for length, counts := range tally.ByLength {
			if n := counts[item.number]; n > 0 {
				s.ByLength[length-r.gap()] = n
			}
		}
		scores[i] = s
	}
	return scores, r.view.Err()
}

// tally counts the cycles on each vertex or pair. Unless all are wanted, it may leave out the pairs that are on none.
func (r *Run) tally(ctx context.Context, edges, all bool) (t cycles.Tally, err error) {
	switch r.tallyingMethod(edges, all) {
	case fromStoredCounts:
		return r.storedTally()
	case bySlices:
		return r.tallyOfSlices(ctx, edges)
	case byDifference:
		return r.tallyBeyondBaseline(ctx, edges)
	case bySearchOfLinks:
		return r.tallyByLinks(ctx, edges)
	}
	if edges && r.isPath() {
		whole, err := r.whole(ctx, toRankPairs)
		if err != nil {
			return t, err
		}
		return r.tallyPairsOfPaths(ctx, whole)
	}
	var source cycles.Source
	count := cycles.TallyVertices
	if edges {
		count = cycles.TallyEdges
		source, err = r.whole(ctx, toRankPairs)
	} else {
		source, err = r.source(ctx, toRank)
	}
	if err != nil {
		return t, err
	}
	t, err = count(ctx, source, r.search)
	r.noteMethod("rank", t.ByFormula)
	return t, err
}

// item is an edge, or a vertex as an edge to itself.
type item struct {
	cycles.Edge
	number int // in the tally
	total  uint64
}

// compareItems puts those on more cycles first, and equals in the order of their names.
func (r *Run) compareItems(a, b item) int {
	if a.total != b.total {
		return cmp.Compare(b.total, a.total)
	}
	return r.comparePairs(a.Edge, b.Edge)
}

func (r *Run) rankedItems(tally cycles.Tally, ranking query.Ranking) ([]item, error) {
	totals := make([]uint64, r.view.IDs)
	if ranking.Edges {
		totals = make([]uint64, len(tally.Edges))
	}
	r.meter.counters = nil // the tally has the last word
	counter := r.meter.counter()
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
		case length == 2 && r.view.Undirected:
			length = 1 // both edges of such a cycle are the same pair
		default:
			length -= r.gap()
		}
		count := uint64(math.MaxUint64)
		if sumHigh < uint64(length) {
			count, _ = bits.Div64(sumHigh, sum, uint64(length))
		}
		counter.add(count)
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
	var items []item
	var err error
	if ranking.N == 0 && !ranking.Edges { // the table of names leaves out removed vertices
		listed := make([]bool, r.view.IDs)
		err = r.view.ScanVertices("", func(_ string, id uint32) bool {
			if v := r.lens.MergedOf(id); !listed[v] {
				listed[v] = true
				items = append(items, item{cycles.Edge{From: v, To: v}, int(v), totals[v]})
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
			items = append(items, item{r.written(e), i, total})
		}
	}
	slices.SortFunc(items, r.compareItems)
	if ranking.N > 0 {
		items = items[:min(len(items), ranking.N)]
	}
	return items, err
}
