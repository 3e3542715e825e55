package delta

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/keysort"
)

// The cycles that use a pair which a baseline lacks are those of a delta: the one that gains those pairs. That
// takes a search for each. If they are many, it is quicker to search as without a baseline, and to drop the
// cycles that use none. A count can also be the difference of two, each of which may come by formula.

// Baseline is how a plan's graph differs from another. Its methods may be called from several goroutines.
type Baseline struct {
	// NewPairs is nil if the plan goes by slices.
	NewPairs []cycles.Edge
	// Digest differs between baselines that leave different pairs new.
	Digest uint64
	// Has reports whether the baseline has a pair of the plan's graph.
	Has func(u, v uint32) bool
}

// ReadBaseline reads that of a plan from [plan.New], and returns the reader for the completed plan.
func ReadBaseline(ctx context.Context, r *graphs.Reader) (*Baseline, *graphs.Reader, error) {
	if r.Slices != nil {
		b, err := holdBaseline(ctx, r.Plan)
		return b, r.With(r.WithBaseline(0, 0)), err
	}
	g, err := r.Whole(ctx) // first, since a caller may be reading the baseline meanwhile
	if err != nil {
		return nil, nil, err
	}
	numbers := kernel.NumberPairs(g)
	known := make([]bool, len(numbers.Pairs))
	b := &Baseline{Has: func(u, v uint32) bool { return known[numbers.Of(u, v)] }}
	b.Digest, err = eachBaselinePair(ctx, r.Plan, func(u, v uint32) {
		if at, found := numbers.Find(u, v); found {
			known[at] = true
		}
	})
	if err != nil {
		return nil, nil, err
	}
	var listsRead int64
	for at, pair := range numbers.Pairs {
		if !known[at] {
			b.NewPairs = append(b.NewPairs, pair)
			listsRead += int64(len(g.In(pair.From)) + len(g.Out(pair.To)))
		}
	}
	r = r.With(r.WithBaseline(listsRead, int64(len(known)))).Holding(g, nil)
	if r.Scope == plan.Sifted {
		r.Report.Note("%d pairs are not in the baseline; keep the cycles that use one", len(b.NewPairs))
	} else {
		r.Report.Note("%d pairs are not in the baseline; search around them", len(b.NewPairs))
	}
	return b, r, nil
}

// holdBaseline is for a plan that does not hold its own pairs.
func holdBaseline(ctx context.Context, p *plan.Plan) (*Baseline, error) {
	var known []uint64
	key := func(u, v uint32) uint64 {
		if p.View.Undirected && v < u {
			u, v = v, u
		}
		return uint64(u)<<32 | uint64(v)
	}
	digest, err := eachBaselinePair(ctx, p, func(u, v uint32) { known = append(known, key(u, v)) })
	sorter := keysort.NewSorter(ctx, p.Search.Threads)
	sorter.Start(1, func() []uint64 { return known })
	sorter.Wait()
	return &Baseline{Digest: digest, Has: func(u, v uint32) bool {
		_, found := slices.BinarySearch(known, key(u, v))
		return found
	}}, cmp.Or(err, context.Cause(ctx))
}

// Around returns the source that searches through each new pair.
func (b *Baseline) Around(r *graphs.Reader) rings.Source { return b.deltaFor(r) }

func (b *Baseline) deltaFor(r *graphs.Reader) *delta {
	d := &delta{Reader: r}
	for _, pair := range b.NewPairs {
		if r.ByLinks {
			d.links = append(d.links, r.Seen().Between(pair.From, pair.To)...)
		} else {
			d.pairs = append(d.pairs, kernel.Arrival{Edge: pair, Joins: true, Doubles: true})
		}
	}
	return d
}

// EachSearch visits, for each new pair, the search of pairs for the cycles whose first new pair it is.
// The reader's plan must sum [plan.AroundNewPairs].
func (b *Baseline) EachSearch(ctx context.Context, r *graphs.Reader, visit func(cycles.Source, cycles.Search) error) error {
	g, err := r.Whole(ctx)
	if err != nil {
		return err
	}
	return b.deltaFor(r).eachSearchOfPairs(g, r.Monitored(), func(_ int, g cycles.Source, through cycles.Search) error { return visit(g, through) })
}

// Sift returns the new ones among the cycles of a source. Its Weigh hands the old rings over too, with no choices.
func (b *Baseline) Sift(all rings.Source) rings.Source { return sieve{all, b} }

type sieve struct {
	all rings.Source
	*Baseline
}

func (s sieve) Each(ctx context.Context, search rings.Search, visit func(index.Cycle) bool) error {
	return s.all.Each(ctx, search, func(c index.Cycle) bool { return !s.lacksPairOf(c.Vertices) || visit(c) })
}

func (s sieve) Weigh(ctx context.Context, search rings.Search, newVisitor func() rings.Visitor) error {
	return s.all.Weigh(ctx, search, func() rings.Visitor {
		visit := newVisitor()
		return func(ring []uint32, choices rings.Choices) bool {
			if !s.lacksPairOf(ring) {
				choices = rings.Counted(0)
			}
			return visit(ring, choices)
		}
	})
}

// lacksPairOf reports whether a ring is new.
func (b *Baseline) lacksPairOf(ring []uint32) bool {
	previous := ring[len(ring)-1]
	for _, v := range ring {
		if !b.Has(previous, v) {
			return true
		}
		previous = v
	}
	return false
}

// NewPartOf returns a block if its prefix has a new pair, which all its cycles share. Otherwise it returns the new
// ones in room.
func (b *Baseline) NewPartOf(block, room *cycles.Block) *cycles.Block {
	prefix := block.Prefix
	for i := 1; i < len(prefix); i++ {
		if !b.Has(prefix[i-1], prefix[i]) {
			return block
		}
	}
	*room = cycles.Block{Length: block.Length, Prefix: prefix, Next: room.Next[:0], Last: room.Last[:0]}
	for i, next := range block.Next {
		last, root := block.Last[i], next
		if len(prefix) > 0 {
			root = prefix[0]
		}
		if (len(prefix) > 0 && !b.Has(prefix[len(prefix)-1], next)) || !b.Has(next, last) || !b.Has(last, root) {
			room.Next, room.Last = append(room.Next, next), append(room.Last, last)
		}
	}
	return room
}

// Old returns a graph of up to so many pairs without the new ones. An undirected pair with parallel edges goes in twice, so
// that it stays a ring.
func (b *Baseline) Old(ctx context.Context, g *cycles.Graph, pairs int64) (*cycles.Graph, error) {
	start, heads := make([]uint32, g.Vertices()+1), make([]uint32, 0, pairs)
	keep := func(u uint32, list []uint32) {
		for _, v := range list {
			if (!g.Undirected() || u <= v) && b.Has(u, v) {
				heads = append(heads, v)
			}
		}
	}
	for u := uint32(0); int(u) < g.Vertices() && ctx.Err() == nil; u++ {
		keep(u, g.Out(u))
		if g.Undirected() {
			keep(u, g.Mutual(u))
		}
		if g.Loop(u) {
			keep(u, []uint32{u})
		}
		slices.Sort(heads[start[u]:])
		start[u+1] = uint32(len(heads))
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return cancellable.Run(ctx, len(heads), func() *cycles.Graph { return kernel.FromLists(start, heads, g.Undirected()) })
}
