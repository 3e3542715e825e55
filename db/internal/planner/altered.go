package planner

import (
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/index"
)

// A vertex whose properties change can make and break cycles though no edge comes or goes: its edges
// may be admitted or not, it may satisfy Query.ThroughWhere, or it may move to another merged vertex.
// All such cycles pass through it, or through what it was merged with. So the run lists the cycles
// through those suspects, and keeps the ones that the other state of the graph lacks.

// alteration compares a run's cycles with another state of the graph.
type alteration struct {
	run, other *Run
	suspects   []uint32
	// byName takes merged vertices for the same if their names are, and not their ids.
	byName bool
	ring   *cycles.Ring
}

// alteredFor returns those of the changed vertices that the query may see differently in the two states.
// An edge that comes or goes may be a chord, which is as if its tail had changed.
func (r *Run) alteredFor(change Change, other *lens.Lens) []uint32 {
	altered := r.withOtherProperties(change, other)
	for _, l := range slices.Concat(change.Gained, change.Lost) {
		if r.query.Chordless && l.From < r.view.IDs {
			altered = append(altered, l.From)
		}
	}
	return altered
}

func (r *Run) withOtherProperties(change Change, other *lens.Lens) []uint32 {
	if r.lens.Merger != nil && r.lens.ThroughWhere != nil { // a vertex that merely comes or goes counts too
		altered := slices.Clone(change.Altered)
		for v := change.Other.IDs; v < r.view.IDs; v++ {
			altered = append(altered, v)
		}
		return altered
	}
	columns := slices.Concat(r.lens.Columns, other.Columns)
	return slices.DeleteFunc(slices.Clone(change.Altered), func(v uint32) bool {
		return !slices.ContainsFunc(columns, func(c *lens.VertexColumn) bool {
			return r.view.VertexValue(v, c.Property) != change.Other.VertexValue(v, c.Property)
		})
	})
}

// compareWith narrows the run to the cycles that it has and the other state lacks.
func (r *Run) compareWith(ctx context.Context, change Change, altered []uint32) error {
	q := r.query
	q.Explain, q.Progress = nil, nil
	other, err := start(ctx, change.Other, q, false)
	if err != nil {
		return err
	}
	a := &alteration{run: r, other: other, byName: !change.ByID}
	a.ring = other.newRing(other.readSeen().Between)
	formerly := map[uint32]bool{}
	for _, v := range altered {
		a.suspects = append(a.suspects, r.lens.MergedOf(v))
		if v < other.view.IDs {
			formerly[other.lens.MergedOf(v)] = true
		}
	}
	for merged := range formerly {
		for _, member := range other.lens.MembersOf(merged) {
			if member < r.view.IDs {
				a.suspects = append(a.suspects, r.lens.MergedOf(member))
			}
		}
	}
	for _, l := range r.lens.AppendSeen(nil, change.Gained) {
		a.suspects = append(a.suspects, l.From)
	}
	slices.Sort(a.suspects)
	a.suspects = slices.Compact(a.suspects)
	r.alteration = a
	r.search.ThroughAny = append(r.search.ThroughAny, a.suspects)
	r.search.Threads = 1 // a transaction is for one goroutine
	return nil
}

// isNew reports whether the other state lacks one of the run's cycles.
func (a *alteration) isNew(c index.Cycle) bool {
	o := a.other
	c = index.Cycle{Vertices: slices.Clone(c.Vertices), Links: slices.Clone(c.Links)}
	if o.lacksName || (a.byName && o.lens.Merger != nil && !a.translate(c)) {
		return true
	}
	if slices.Max(c.Vertices) >= o.view.IDs || !o.refit(c.Vertices) {
		return true
	}
	leads := func(u, v uint32) bool { return len(o.readSeen().Between(u, v)) > 0 }
	if o.query.Chordless && cycles.HasChord(c.Vertices, o.view.Undirected, leads) {
		return true
	}
	if !o.byChoice {
		return !hasChoice(a.ring, c.Vertices)
	}
	for i, l := range c.Links {
		parallel := o.readSeen().Between(l.From, l.To)
		at := slices.IndexFunc(parallel, func(p cycles.Link) bool { return p.Time == l.Time && p.Serial == l.Serial })
		if at < 0 {
			return true
		}
		c.Links[i] = parallel[at]
	}
	if o.rules.Hold(c.Links) {
		return false
	}
	cycles.Mirror(c.Links)
	return !o.view.Undirected || !o.rules.Hold(c.Links)
}

// translate gives a cycle of merged vertices, in place, the ids that their names have in the other state.
// It reports false if that lacks one.
func (a *alteration) translate(c index.Cycle) bool {
	here, there := a.run.lens, a.other.lens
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
