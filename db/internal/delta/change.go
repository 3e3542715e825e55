package delta

import (
	"cmp"
	"context"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Change is how one state of a graph differs from another.
type Change struct {
	// Other is the other state. It may be nil if edges were only gained.
	Other        *store.View
	Gained, Lost []cycles.Link
	Altered      []uint32 // vertices whose properties may differ
	// ByID tells merged vertices by their ids, as an index does, and not by their names.
	ByID bool
	// Revives is for one gained edge. A distinct ring under a window then counts as new if it had rested.
	Revives bool
}

// Forward returns what a transaction has done.
func Forward(t *store.Txn) (Change, error) {
	edges, err := t.Delta()
	if err != nil {
		return Change{}, err
	}
	return Change{Other: t.Base, Gained: edges.Added, Lost: edges.Removed, Altered: t.Altered()}, nil
}

// Backward returns what would undo a transaction.
func Backward(t *store.Txn) (Change, error) {
	done, err := Forward(t)
	return Change{Other: t.View, Gained: done.Lost, Lost: done.Gained, Altered: done.Altered}, err
}

// Check is [query.Query.Validate] for a query about the cycles of a change.
func Check(q *query.Query) error {
	if q.Baseline != "" {
		return message.New("%w: the cycles of a change are new already, and take no %v", query.ErrInvalid, message.Rule("Baseline"))
	}
	return cmp.Or(plan.RefuseEnds(q, "a change"), q.Validate())
}

// MayClose reports false only if a link that a transaction has gained lies on none of a checked query's cycles.
// It takes a fraction of the time that a search does.
//
// Such a cycle is a walk back from the link's head of fewer than k edges, none more than a window before the link.
// Rules only take walks away. A merge makes new ones, so it rules the test out.
func MayClose(view *store.View, q *query.Query, l cycles.Link) bool {
	if q.MergeBy != "" || q.Explain != nil {
		return true
	}
	if q.Window != nil && !q.Chordless {
		return view.Nearby().Since(plan.WindowBefore(l.Time, int64(*q.Window))).MayClose(l, q.MaxLength, true)
	}
	return view.Nearby().MayClose(l, q.MaxLength, q.IsPerEdge() || q.Filter(lens.CommonAttributes(view)) != nil || q.Where != nil || q.AvoidWhere != nil)
}

// Difference is the cycles that one state of a graph has, and another lacks.
type Difference interface {
	rings.Source
	// Has returns the test of whether a cycle of the query, in this state, is one of them.
	Has() func(index.Cycle) bool
	// Ends returns pairs of vertices such that each of them has both ends of one.
	Ends() []cycles.Edge
}

// Of returns the difference that a change makes to the cycles of a plan from [plan.Bind], and the reader for its own plan.
// Unless a vertex is altered, the rules judge a choice by its own edges alone, so one that the other state lacks has a gained edge.
func Of(ctx context.Context, r *graphs.Reader, change Change) (Difference, *graphs.Reader, error) {
	var lost []cycles.Link
	if change.Other != nil && !r.LacksName {
		other, err := lens.New(ctx, change.Other, &r.Query)
		if err != nil {
			return nil, nil, err
		}
		defer other.Close()
		if altered := alteredFor(r.Plan, change, other); len(altered) > 0 {
			return compareStates(ctx, r, change, altered)
		}
		other.Classes, other.AvoidedMembers = r.Lens.Classes, r.Lens.AvoidedMembers
		lost = other.AppendSeen(nil, change.Lost)
		if err := other.Err(); err != nil {
			return nil, nil, err
		}
	}
	d := &delta{Reader: r.With(r.ForGainedEdges()), revives: change.Revives && r.Query.Window != nil}
	switch {
	case r.LacksName:
	case r.ByLinks:
		d.links, d.lost = r.Lens.AppendSeen(nil, change.Gained), lost
	default:
		d.findGainedPairs(r.Lens.AppendSeen(nil, change.Gained), lost)
	}
	return d, d.Reader, nil
}

// findGainedPairs keeps the pairs that can make a new ring. A ring needs one edge for each step, and an undirected
// one of two vertices needs two. So a pair matters only if its number of edges has risen to one of those.
func (d *delta) findGainedPairs(gained, lost []cycles.Link) {
	gain := map[store.EdgeID]int64{}
	for _, l := range gained {
		gain[d.pairKey(l.From, l.To)]++
	}
	for _, l := range lost {
		gain[d.pairKey(l.From, l.To)]--
	}
	for _, l := range gained {
		key := d.pairKey(l.From, l.To)
		if gain[key] <= 0 {
			continue
		}
		now := d.edgesBetween(l.From, l.To)
		j := d.arrivalOf(l, now-gain[key], now)
		gain[key] = 0
		if j.Joins || j.Doubles {
			d.pairs = append(d.pairs, j)
		}
	}
}

// edgesBetween returns how many edges of a pair the lens shows.
func (d *delta) edgesBetween(u, v uint32) int64 {
	if d.Lens.Clear() {
		return d.Nearby().Count(u, v)
	}
	return int64(len(d.Seen().Between(u, v)))
}

// arrivalOf says what it means that the number of edges of a link's pair has risen.
func (d *delta) arrivalOf(l cycles.Link, before, now int64) kernel.Arrival {
	return kernel.Arrival{
		Edge: cycles.Edge{From: l.From, To: l.To}, Joins: before == 0, Doubles: d.View.Undirected && l.From != l.To && before < 2 && now >= 2,
	}
}
