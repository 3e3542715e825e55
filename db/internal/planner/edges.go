package planner

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// Edge is an edge of a cycle, in the direction in which the cycle travels it.
type Edge struct {
	// Vertex is the cycle's vertex that the edge leaves. It differs from From only if it is a merged one.
	Vertex string
	// Next is the one that it enters.
	Next     string
	From, To string
	store.Attributes
	// IsNew says that the baseline lacks its pair.
	IsNew bool
}

// ListEdges hands over the cycles of a per-edge query in order, each as it is written. For a distinct
// query that is an example, with the number of the ring's choices, or zero if it is too large. A cycle
// is valid only during the call.
func (r *Run) ListEdges(ctx context.Context, visit func(edges []Edge, choices uint64) bool) (err error) {
	var examples *examples
	if !r.byChoice {
		examples, err = r.newExamples(ctx)
		if err != nil {
			return err
		}
	}
	var vertices []uint32
	var links []cycles.Link
	var edges []Edge
	census := r.newCensus()
	return r.Each(ctx, func(c index.Cycle) bool {
		choices := uint64(1)
		if r.byChoice {
			links = r.arrangeLinks(append(links[:0], c.Links...))
			vertices = appendVertices(vertices[:0], links)
			census.add(vertices, 1)
		} else {
			vertices = r.Naming.Arrange(append(vertices[:0], c.Vertices...))
			links, choices = examples.of(vertices)
		}
		edges = r.appendEdges(edges[:0], links)
		return r.view.Err() == nil && !r.stopped.Load() && visit(edges, choices)
	})
}

func (r *Run) appendEdges(dst []Edge, links []cycles.Link) []Edge {
	name, ownName := r.Naming.Names.Name, r.view.Names().Name
	for _, l := range links {
		own := r.lens.Original(l)
		dst = append(dst, Edge{name(l.From), name(l.To), ownName(own.From), ownName(own.To), r.attributes(l), r.IsNew(l.From, l.To)})
	}
	return dst
}

// attributes returns a link's attributes. Cycles that follow each other share most of their edges.
func (r *Run) attributes(l cycles.Link) store.Attributes {
	l = r.lens.Original(l)
	if v := r.view; l.Serial <= 0 || (v.Valued == 0 && v.Labeled == 0 && len(v.Properties) == 0 && !v.Keyed) {
		return store.Attributes{Time: l.Time}
	}
	d, known := r.attributesOf[store.IDOf(l)]
	if !known {
		var err error
		d, err = r.view.Attributes(l)
		r.view.Fail(err)
		if r.query.MaxLength == 1 { // no edge comes twice
			return d
		}
		if r.attributesOf == nil || len(r.attributesOf) > 1<<17 {
			r.attributesOf = map[store.EdgeID]store.Attributes{}
		}
		r.attributesOf[store.IDOf(l)] = d
	}
	return d
}

// arrangeLinks turns a cycle, in place, to how it is written. An undirected one that obeys the rules
// both ways round follows the edge that the query names, or else starts with the smaller names.
func (r *Run) arrangeLinks(cycle []cycles.Link) []cycles.Link {
	if r.isPath() {
		return cycle
	}
	// An index or a sort keeps no amounts, which may decide where a cycle starts and which way it goes.
	for i := 0; i < len(cycle) && r.rules.Ratio != nil && (r.rules.AllowTies || r.view.Undirected); i++ {
		attributes := r.attributes(cycle[i])
		cycle[i].Amount = attributes.Value()
	}
	r.rotateLinks(cycle)
	if !r.view.Undirected {
		return cycle
	}
	mirror := slices.Clone(cycle)
	cycles.Mirror(mirror)
	rules := r.rules
	rules.Sum, rules.Product = nil, nil // they hold both ways
	if hasDirection := rules.Chronological || rules.Ratio != nil; hasDirection && !rules.Hold(mirror) {
		return cycle
	}
	r.rotateLinks(mirror)
	strays := func(c []cycles.Link) int {
		if e := r.search.ThroughEdge; e == nil || slices.ContainsFunc(c, func(l cycles.Link) bool { return l.From == e.From && l.To == e.To }) {
			return 0
		}
		return 1
	}
	byNames := slices.CompareFunc(mirror, cycle, func(a, b cycles.Link) int { return r.Naming.compare(a.From, b.From) })
	if cmp.Or(strays(mirror)-strays(cycle), byNames, cmp.Compare(mirror[0].Time, cycle[0].Time), cmp.Compare(mirror[0].Serial, cycle[0].Serial)) < 0 {
		copy(cycle, mirror)
	}
	return cycle
}

func (r *Run) rotateLinks(cycle []cycles.Link) {
	rules := r.rules
	if !rules.AllowTies {
		rules.Ratio = nil // the times decide alone
	}
	first, fixed := rules.First(cycle)
	for i := 0; i < len(cycle) && !fixed; i++ {
		l := &cycle[i]
		var better bool
		switch {
		case r.search.ThroughEdge != nil:
			better = l.From == r.search.ThroughEdge.From
		case len(r.search.Through) > 0:
			better = l.From == r.search.Through[0]
		default:
			better = r.Naming.Before(l.From, cycle[first].From)
		}
		if better {
			first = i
		}
	}
	rotate(cycle, first)
}

// Shown returns the properties that Query.Show asks for, of a vertex of the run's results. A merged vertex
// has those on which all its members agree.
func (r *Run) Shown(name string) map[string]string {
	const mostKept = 1 << 16
	properties, known := r.shown[name]
	if known {
		return maps.Clone(properties)
	}
	v, _, err := r.lookUp(name, false)
	r.view.Fail(err)
	properties = map[string]string{}
	if v != lens.Absent && err == nil {
		for _, property := range r.lens.Shown {
			if value := r.commonValue(r.lens.MembersOf(r.lens.MergedOf(v)), property); value != "" {
				properties[property] = value
			}
		}
	}
	if r.shown == nil || len(r.shown) > mostKept {
		r.shown = map[string]map[string]string{}
	}
	r.shown[name] = properties
	return maps.Clone(properties)
}

func (r *Run) commonValue(members []uint32, property string) string {
	value := r.view.VertexValue(members[0], property)
	for _, member := range members[1:] {
		if r.view.VertexValue(member, property) != value {
			return ""
		}
	}
	return value
}
