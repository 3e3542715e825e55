package simple

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// A search through any vertex of a set takes each of them as home in turn, and leaves out those before
// it. With the set {2, 5, 9} it finds the cycles through 2, then those through 5 but not 2, and then
// those through 9 and neither of the others. Further sets only turn cycles away.

// simplifySets drops the sets that a required vertex meets, and requires the vertex of a set of one.
// The smallest set then comes first.
func (s *Search) simplifySets() {
	var sets [][]uint32
	for _, set := range s.ThroughAny {
		switch {
		case meets(s.Required(), set):
		case len(set) == 1:
			s.Through = append(slices.Clip(s.Through), set[0])
		default:
			sets = append(sets, set)
		}
	}
	slices.SortStableFunc(sets, func(a, b []uint32) int { return len(a) - len(b) })
	s.ThroughAny = sets
}

// meets reports whether one of some vertices is in a set.
func meets(vertices, set []uint32) bool {
	return slices.ContainsFunc(vertices, func(v uint32) bool { return flat.Contains(set, v) })
}

// MeetsAll reports whether each of some rising sets has one of the vertices.
func MeetsAll(vertices []uint32, sets [][]uint32) bool {
	return !slices.ContainsFunc(sets, func(set []uint32) bool { return !meets(vertices, set) })
}

// Hopeless reports whether the search can have no cycle in a graph of so many vertices: a cycle has as many
// vertices as edges, and none meets an empty set. The smallest set comes first.
func (s *Search) Hopeless(vertices int) bool {
	return s.MinLength > min(s.MaxLength, vertices) || (len(s.ThroughAny) > 0 && len(s.ThroughAny[0]) == 0)
}

// homeSet is the vertices that a search takes as home in turn.
type homeSet struct {
	Homes  []uint32
	isHome []bool
}

// NewHomeSet takes the vertices of a set that are not avoided.
func NewHomeSet(set, avoid []uint32, vertices int) *homeSet {
	h := &homeSet{isHome: make([]bool, vertices)}
	for _, v := range set {
		h.isHome[v] = true
	}
	for _, v := range avoid {
		h.isHome[v] = false
	}
	h.Homes = slices.DeleteFunc(slices.Clone(set), func(v uint32) bool { return !h.isHome[v] })
	return h
}

// fromHome is a view of a source without the homes before one. Other views may read the source
// meanwhile, so if that is not in memory it has a lock.
type fromHome struct {
	flat.Source
	*homeSet
	home uint32
	lock *sync.Mutex
}

func (f *fromHome) Out(v uint32) []uint32    { return f.strip(v, f.Source.Out) }
func (f *fromHome) In(v uint32) []uint32     { return f.strip(v, f.Source.In) }
func (f *fromHome) Mutual(v uint32) []uint32 { return f.strip(v, f.Source.Mutual) }

func (f *fromHome) Loop(v uint32) bool {
	if f.lock != nil {
		f.lock.Lock()
		defer f.lock.Unlock()
	}
	return f.Source.Loop(v)
}

func (f *fromHome) strip(v uint32, read func(uint32) []uint32) []uint32 {
	if f.lock != nil {
		f.lock.Lock()
		defer f.lock.Unlock()
	}
	list := read(v)
	earlier := func(w uint32) bool { return w < f.home && f.isHome[w] }
	if !slices.ContainsFunc(list[:len(list)-len(flat.AtLeast(list, f.home))], earlier) {
		return list
	}
	return slices.DeleteFunc(slices.Clone(list), earlier)
}

// searchHomes is runBatch for a range of homes.
func (w *searchWorker) searchHomes(t schedule.Task) (rest []schedule.Task) {
	source, search := w.finder.source.(*fromHome), w.Search
	unit := t.Lo
	for ; unit < t.Hi && w.workLeft > 0 && len(rest) == 0 && !w.stop.Load(); unit++ {
		source.home = w.Homes[unit]
		search.Through = w.Homes[unit : unit+1]
		rest = w.searchAround(&search, source)
		w.workLeft -= 64 + w.finder.work
		w.finder.work = 0
	}
	if unit < t.Hi {
		rest = append(rest, schedule.Task{Lo: unit, Hi: t.Hi})
	}
	return rest
}

// shardHomes returns the range of the homes that are in the shard.
func (p *Plan) shardHomes() (lo, hi int) {
	if p.Shard.Count <= 1 {
		return 0, len(p.Homes)
	}
	costs := make([]float64, len(p.Homes))
	for i, v := range p.Homes {
		costs[i] = float64(1 + len(p.Source.Out(v))*len(p.Source.In(v)))
	}
	starts, own := wholeAxis.divide(costs), p.Shard.CostRange()
	return FirstFromPosition(starts, own.Lo), FirstFromPosition(starts, own.Hi)
}

// meetingAll returns a visitor that hands on only the cycles that have a vertex of each set.
func meetingAll(sets [][]uint32, visit Visitor) Visitor {
	var kept Block
	var unmet [][]uint32
	return func(b *Block) bool {
		unmet = slices.DeleteFunc(append(unmet[:0], sets...), func(set []uint32) bool { return meets(b.Prefix, set) })
		if len(unmet) == 0 {
			return visit(b)
		}
		kept = Block{b.Length, b.Prefix, kept.Next[:0], kept.Last[:0]}
		for i, last := range b.Last {
			if MeetsAll([]uint32{b.Next[i], last}, unmet) {
				kept.Next, kept.Last = append(kept.Next, b.Next[i]), append(kept.Last, last)
			}
		}
		return kept.Len() == 0 || visit(&kept)
	}
}

// countThroughAny counts by way of searches without the last set, where those can use the formula.
func (p *Plan) countThroughAny(ctx context.Context, source flat.Source, search Search) (Counts, error) {
	const fewHomes, fewSets = 32, 4
	search.Progress = nil
	_, inMemory := source.(*flat.Graph)
	byFormula := p.MaxLength <= formula.LongestCounted && len(search.ThroughAny) <= fewSets && p.Force != schedule.BySearch
	switch {
	case len(p.sets) == 0 && len(p.Homes) <= fewHomes:
		return countEachHome(ctx, source, search, p.Homes)
	case byFormula && (len(p.sets) > 0 || inMemory):
		if counts, err := countByDifference(ctx, source, search); !errors.Is(err, flat.ErrTooLarge) {
			return counts, err
		}
	}
	counts := Counts{ByLength: map[int]uint64{}}
	return counts, p.CountBySearch(ctx, &counts)
}

func countEachHome(ctx context.Context, source flat.Source, search Search, homes []uint32) (Counts, error) {
	total := Counts{ByLength: map[int]uint64{}}
	search.ThroughAny = nil
	for _, home := range homes {
		search.Through = []uint32{home}
		counts, err := Count(ctx, source, search)
		for length, n := range counts.ByLength {
			total.ByLength[length] += n
			if total.ByLength[length] < n {
				return Counts{ByLength: map[int]uint64{}}, flat.ErrTooLarge
			}
		}
		total.ByFormula = max(total.ByFormula, counts.ByFormula)
		if err != nil {
			return total, err
		}
		search.Avoid = append(slices.Clip(search.Avoid), home)
	}
	return total, nil
}

// countByDifference takes the cycles that avoid the last set from those that need not.
func countByDifference(ctx context.Context, source flat.Source, search Search) (Counts, error) {
	last := len(search.ThroughAny) - 1
	set := search.ThroughAny[last]
	search.ThroughAny = search.ThroughAny[:last]
	all, err := Count(ctx, source, search)
	var avoiding Counts
	if err == nil {
		search.Avoid = slices.Concat(search.Avoid, set)
		avoiding, err = Count(ctx, source, search)
	}
	if err != nil {
		return Counts{ByLength: map[int]uint64{}}, err
	}
	for length, n := range avoiding.ByLength {
		all.ByLength[length] -= n
		if all.ByLength[length] == 0 {
			delete(all.ByLength, length)
		}
	}
	return all, nil
}
