package delta

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/index"
)

// A vertex whose properties change can make and break cycles though no edge comes or goes: its edges
// may be admitted or not, it may satisfy Query.ThroughWhere, or it may move to another merged vertex.
// All such cycles pass through it, or through what it was merged with. So it lists the cycles
// through those suspects, and keeps the ones that the other state of the graph lacks.

// alteration compares the cycles of a plan with another state of the graph.
type alteration struct {
	own, other *graphs.Reader
	suspects   []uint32
	// byName takes merged vertices for the same if their names are, and not their ids.
	byName bool
	ring   *kernel.Ring
}

// alteredFor returns those of the changed vertices that the query may see differently in the two states.
// An edge that comes or goes may be a chord, which is as if its tail had changed.
func alteredFor(r *plan.Plan, change Change, other *lens.Lens) []uint32 {
	altered := withOtherProperties(r, change, other)
	for _, l := range slices.Concat(change.Gained, change.Lost) {
		if r.Query.Chordless && l.From < r.View.IDs {
			altered = append(altered, l.From)
		}
	}
	return altered
}

func withOtherProperties(r *plan.Plan, change Change, other *lens.Lens) []uint32 {
	if r.Lens.Merger != nil && r.Lens.ThroughWhere != nil { // a vertex that merely comes or goes counts too
		altered := slices.Clone(change.Altered)
		for v := change.Other.IDs; v < r.View.IDs; v++ {
			altered = append(altered, v)
		}
		return altered
	}
	columns := slices.Concat(r.Lens.Columns, other.Columns)
	return slices.DeleteFunc(slices.Clone(change.Altered), func(v uint32) bool {
		return !slices.ContainsFunc(columns, func(c *lens.VertexColumn) bool {
			return r.View.VertexValue(v, c.Property) != change.Other.VertexValue(v, c.Property)
		})
	})
}

// compareStates is [Of] for a change that has altered some vertices.
func compareStates(ctx context.Context, r *graphs.Reader, change Change, altered []uint32) (Difference, *graphs.Reader, error) {
	request := r.Request
	request.View = change.Other
	bound, err := plan.Bind(ctx, request)
	if err != nil {
		return nil, nil, err
	}
	other := r.Beside(bound)
	a := &alteration{other: other, byName: !change.ByID, ring: other.NewRing(other.Seen().Between)}
	formerly := map[uint32]bool{}
	for _, v := range altered {
		a.suspects = append(a.suspects, r.Lens.MergedOf(v))
		if v < other.View.IDs {
			formerly[other.Lens.MergedOf(v)] = true
		}
	}
	for merged := range formerly {
		for _, member := range other.Lens.MembersOf(merged) {
			if member < r.View.IDs {
				a.suspects = append(a.suspects, r.Lens.MergedOf(member))
			}
		}
	}
	for _, l := range r.Lens.AppendSeen(nil, change.Gained) {
		a.suspects = append(a.suspects, l.From)
	}
	slices.Sort(a.suspects)
	a.suspects = slices.Compact(a.suspects)
	a.own = r.With(r.ForChangedVertices(a.suspects))
	return a, a.own, nil
}

func (a *alteration) Each(ctx context.Context, search rings.Search, visit func(index.Cycle) bool) error {
	return rings.Open(a.own).Each(ctx, search, func(c index.Cycle) bool { return !a.isNew(c) || visit(c) })
}

func (a *alteration) Weigh(ctx context.Context, search rings.Search, newVisitor func() rings.Visitor) error {
	return rings.WeighSingly(ctx, a, search, newVisitor)
}

func (a *alteration) Has() func(index.Cycle) bool { return a.isNew }

func (a *alteration) Ends() (ends []cycles.Edge) {
	for _, v := range a.suspects {
		ends = append(ends, cycles.Edge{From: v, To: v})
	}
	return ends
}

// isNew reports whether the other state lacks one of the plan's cycles.
func (a *alteration) isNew(c index.Cycle) bool {
	o := a.other
	c = index.Cycle{Vertices: slices.Clone(c.Vertices), Links: slices.Clone(c.Links)}
	if o.LacksName || (a.byName && o.Lens.Merger != nil && !a.translate(c)) {
		return true
	}
	if slices.Max(c.Vertices) >= o.View.IDs || !(&rings.Search{Search: o.Search}).Refit(o.Plan, c.Vertices) {
		return true
	}
	leads := func(u, v uint32) bool { return len(o.Seen().Between(u, v)) > 0 }
	if o.Query.Chordless && kernel.HasChord(c.Vertices, o.View.Undirected, leads) {
		return true
	}
	if !o.ByChoice {
		return !rings.HasChoice(a.ring, c.Vertices)
	}
	for i, l := range c.Links {
		parallel := o.Seen().Between(l.From, l.To)
		at := slices.IndexFunc(parallel, func(p cycles.Link) bool { return p.Time == l.Time && p.Serial == l.Serial })
		if at < 0 {
			return true
		}
		c.Links[i] = parallel[at]
	}
	if o.Rules.Hold(c.Links) {
		return false
	}
	kernel.Mirror(c.Links)
	return !o.View.Undirected || !o.Rules.Hold(c.Links)
}

// translate gives a cycle of merged vertices, in place, the ids that their names have in the other state.
// It reports false if that lacks one.
func (a *alteration) translate(c index.Cycle) bool {
	here, there := a.own.Lens, a.other.Lens
	idOf := func(v uint32) (uint32, bool) {
		if value := here.Merger.Values[v]; value != "" {
			id, known := there.Merger.ByValue[value]
			return id, known
		}
		return v, v < there.View.IDs && there.MergedOf(v) == v && there.Merger.Values[v] == ""
	}
	for i, v := range c.Vertices {
		id, known := idOf(v)
		if !known {
			return false
		}
		c.Vertices[i] = id
	}
	for i, l := range c.Links {
		from, _ := idOf(l.From)
		to, _ := idOf(l.To)
		l = here.Original(l)
		if max(l.From, l.To) >= there.View.IDs || !there.Merge(&l) || l.From != from || l.To != to {
			return false
		}
		c.Links[i] = l
	}
	return true
}
