package rings

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/index"
)

// ofPairs is the search in which parallel edges count as one.
type ofPairs struct{ *graphs.Reader }

// Pairs returns the graph for a listing by the search of pairs.
func Pairs(ctx context.Context, r *graphs.Reader, search Search) (cycles.Source, error) {
	g, err := r.Pairs(ctx)
	if err != nil {
		return nil, err
	}
	r.Report.Note("list by search on %d threads", r.Search.Threads)
	return graphs.Without(g, search.Without), nil
}

func (s ofPairs) Each(ctx context.Context, search Search, visit func(index.Cycle) bool) error {
	g, err := Pairs(ctx, s.Reader, search)
	if err != nil {
		return err
	}
	return cycles.List(ctx, g, search.Search, Singly(func(cycle []uint32) bool { return visit(index.Cycle{Vertices: cycle}) }))
}

func (s ofPairs) Weigh(ctx context.Context, search Search, newVisitor func() Visitor) error {
	return WeighSingly(ctx, s, search, newVisitor)
}

// Singly takes blocks apart. visit may change the cycle that it gets.
func Singly(visit func(cycle []uint32) bool) cycles.Visitor {
	var cycle []uint32
	return func(b *cycles.Block) bool {
		for i := range b.Len() {
			cycle = b.AppendCycle(cycle[:0], i)
			if !visit(cycle) {
				return false
			}
		}
		return true
	}
}

// ofLinks is the search that finds rings with their choices of edges.
type ofLinks struct{ *graphs.Reader }

// Links is a search of links with its graph. Several of those may make up one source.
type Links struct {
	Graph  cycles.LinkSource
	Search cycles.LinkSearch
}

// OnLinks returns a search as the search of links takes it, under a plan's rules.
func (s *Search) OnLinks(p *plan.Plan, g cycles.LinkSource) Links {
	search := cycles.LinkSearch{Search: s.Search, Rules: p.Rules, Goal: s.Goal}
	// A distinct search hands a ring on at its first choice, which a goal's bar may have ruled out.
	search.Distinct = !p.ByChoice && s.Goal == nil
	if cut := s.Without; cut != nil {
		search.Admit = func(l *cycles.Link) bool { return !cut.Severs(l.From, l.To) }
	}
	return Links{g, search}
}

// ReadLinks is [Search.OnLinks] for the graph that a reader gives.
func ReadLinks(ctx context.Context, r *graphs.Reader, search Search) (Links, error) {
	g, err := r.Links(ctx)
	r.Report.Note("search for rings, and carry their choices of edges along")
	return search.OnLinks(r.Plan, g), err
}

func (s ofLinks) Each(ctx context.Context, search Search, visit func(index.Cycle) bool) error {
	links, err := ReadLinks(ctx, s.Reader, search)
	if err != nil {
		return err
	}
	if s.ByChoice {
		return links.EachChoice(ctx, visit)
	}
	var own []uint32
	return links.EachRing(ctx, func(ring []uint32) bool {
		own = append(own[:0], ring...)
		return !search.Refit(s.Plan, own) || visit(index.Cycle{Vertices: own})
	})
}

func (s ofLinks) Weigh(ctx context.Context, search Search, newVisitor func() Visitor) error {
	links, err := ReadLinks(ctx, s.Reader, search)
	if err != nil {
		return err
	}
	return links.Weigh(ctx, newVisitor)
}

// EachChoice is [Source.Each] for a search that is not distinct.
func (l *Links) EachChoice(ctx context.Context, visit func(index.Cycle) bool) error {
	var vertices []uint32
	return cycles.ListLinks(ctx, l.Graph, l.Search, func(links []cycles.Link) bool {
		vertices = naming.AppendVertices(vertices[:0], links)
		return visit(index.Cycle{Vertices: vertices, Links: links})
	})
}

// EachRing hands over the rings of a distinct search in order, each as it was found. visit must not change one.
func (l *Links) EachRing(ctx context.Context, visit func(ring []uint32) bool) error {
	if _, isHeld := l.Graph.(*cycles.Multigraph); !isHeld || l.Search.Threads == 1 { // one goroutine, whose rings need not wait for others
		return kernel.VisitRings(ctx, l.Graph, l.Search, func() kernel.RingVisitor {
			return func(ring *kernel.Ring) bool { return visit(ring.Vertices) }
		})
	}
	return kernel.EncodeRings(ctx, l.Graph, l.Search, func(out *kernel.Output[uint32]) kernel.RingVisitor {
		return func(ring *kernel.Ring) bool {
			out.Items = append(append(out.Items, uint32(len(ring.Vertices))), ring.Vertices...)
			return out.HandOn()
		}
	}, func(chunk []uint32) bool {
		for ; len(chunk) > 0; chunk = chunk[1+chunk[0]:] {
			if !visit(chunk[1 : 1+chunk[0]]) {
				return false
			}
		}
		return true
	})
}

// Weigh is [Source.Weigh].
func (l *Links) Weigh(ctx context.Context, newVisitor func() Visitor) error {
	return kernel.VisitRings(ctx, l.Graph, l.Search, func() kernel.RingVisitor {
		visit := newVisitor()
		if l.Search.Distinct {
			return func(ring *kernel.Ring) bool { return visit(ring.Vertices, Counted(1)) }
		}
		return func(ring *kernel.Ring) bool { return visit(ring.Vertices, ring) }
	})
}
