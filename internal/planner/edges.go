package planner

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/store"
)

// Edge is an edge of a cycle, in the direction in which the cycle travels it.
type Edge struct {
	From, To string
	store.Attributes
}

// ListEdges hands over the cycles of a per-edge query in order, each as it is written.
// A cycle is valid only during the call.
func (r *Run) ListEdges(ctx context.Context, visit func([]Edge) bool) error {
	var links []cycles.Link
	var edges []Edge
	return r.Each(ctx, func(c index.Cycle) bool {
		links, edges = r.arrangeLinks(append(links[:0], c.Links...)), edges[:0]
		for _, l := range links {
			edges = append(edges, Edge{r.Naming.Names.Name(l.From), r.Naming.Names.Name(l.To), r.attributes(l)})
		}
		return r.view.Err() == nil && visit(edges)
	})
}

// attributes returns a link's attributes. Cycles that follow each other share most of their edges.
func (r *Run) attributes(l cycles.Link) store.Attributes {
	if v := r.view; l.Serial <= 0 || (v.Valued == 0 && v.Labeled == 0 && len(v.Properties) == 0) {
		return store.Attributes{Time: l.Time}
	}
	d, known := r.attributesOf[store.IDOf(l)]
	if !known {
		var err error
		d, err = r.view.Attributes(l)
		r.view.Fail(err)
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
	r.rotateLinks(cycle)
	if !r.view.Undirected {
		return cycle
	}
	mirror, rules := slices.Clone(cycle), pathRules(&r.query)
	cycles.Mirror(mirror)
	for i := 0; i < len(mirror) && rules.Ratio != nil; i++ { // an index holds no amounts
		d := r.attributes(mirror[i])
		mirror[i].Amount = d.Value()
	}
	if !rules.Hold(mirror) {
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
	first := 0
	for i, l := range cycle {
		var better bool
		switch {
		case r.query.Chronological:
			better = l.Time < cycle[first].Time
		case r.search.ThroughEdge != nil:
			better = l.From == r.search.ThroughEdge.From
		case len(r.search.Through) > 0:
			better = l.From == r.search.Through[0]
		default:
			better = r.Naming.before(l.From, cycle[first].From)
		}
		if better {
			first = i
		}
	}
	rotate(cycle, first)
}
