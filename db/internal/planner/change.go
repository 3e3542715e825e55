package planner

import (
	"cmp"
	"context"
	"math"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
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
	// Revives is for one gained edge. A distinct ring under a window then counts as new if it had rested: see [Run.isActive].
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

// CheckForChange is [query.Query.Validate] for a query about the cycles of a change.
func CheckForChange(q *query.Query) error {
	if q.Baseline != "" {
		return message.New("%w: the cycles of a change are new already, and take no %v", query.ErrInvalid, message.Rule("Baseline"))
	}
	return cmp.Or(RefuseEnds(q, "a change"), q.Validate())
}

// MayClose reports false only if a link that a transaction has gained lies on none of a checked query's cycles.
// It takes a fraction of the time that starting a run does.
//
// Such a cycle is a walk back from the link's head of fewer than k edges, none more than a window before the link.
// Rules only take walks away. A merge makes new ones, so it rules the test out.
func MayClose(view *store.View, q *query.Query, l cycles.Link) bool {
	if q.MergeBy != "" || q.Explain != nil {
		return true
	}
	if q.Window != nil && !q.Chordless {
		return view.Nearby().Since(windowBefore(l.Time, int64(*q.Window))).MayClose(l, q.MaxLength, true)
	}
	return view.Nearby().MayClose(l, q.MaxLength, q.IsPerEdge() || q.Filter(lens.CommonAttributes(view)) != nil || q.Where != nil || q.AvoidWhere != nil)
}

// mayClose is MayClose for one of a delta's links.
func (r *Run) mayClose(l cycles.Link) bool {
	return len(r.delta.links) == 1 || !r.view.InTransaction() || MayClose(r.view, &r.query, l)
}

// windowBefore returns the earliest time that can share a window with another.
func windowBefore(time, window int64) int64 { return max(time, math.MinInt64+window) - window }

// StartDelta is Start for the cycles of a checked query that the view has, and another state lacks. A name
// that the view lacks is on no cycle.
func StartDelta(ctx context.Context, view *store.View, q query.Query, change Change) (*Run, error) {
	q.Shard = query.Shard{}
	r, err := start(ctx, view, q, false)
	if err != nil {
		return nil, err
	}
	if err := r.narrowTo(ctx, change); err != nil {
		r.Close()
		return nil, err
	}
	return r, nil
}

// narrowTo gives the run an alteration or a delta. Unless a vertex is altered, the rules judge a choice by its own
// edges alone, so one that the other state lacks has a gained edge.
func (r *Run) narrowTo(ctx context.Context, change Change) error {
	var lost []cycles.Link
	if change.Other != nil && !r.lacksName {
		other, err := lens.New(ctx, change.Other, &r.query)
		if err != nil {
			return err
		}
		defer other.Close()
		if altered := r.alteredFor(change, other); len(altered) > 0 {
			return r.compareWith(ctx, change, altered)
		}
		other.Classes, other.AvoidedMembers = r.lens.Classes, r.lens.AvoidedMembers
		lost = other.AppendSeen(nil, change.Lost)
		if err := other.Err(); err != nil {
			return err
		}
	}
	r.delta = &delta{undirected: r.view.Undirected, revives: change.Revives && r.query.Window != nil}
	if r.lacksName {
		return nil
	}
	gained := r.lens.AppendSeen(nil, change.Gained)
	if r.byLinks {
		r.delta.links, r.delta.lost = gained, lost
	} else {
		r.findGainedPairs(gained, lost)
	}
	return nil
}

// findGainedPairs keeps the pairs that can make a new ring. A ring needs one edge for each step, and an undirected
// one of two vertices needs two. So a pair matters only if its number of edges has risen to one of those.
func (r *Run) findGainedPairs(gained, lost []cycles.Link) {
	d, gain := r.delta, map[store.EdgeID]int64{}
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
		now := r.readNearby().Count(l.From, l.To)
		if !r.lens.Clear() {
			now = int64(len(r.readSeen().Between(l.From, l.To)))
		}
		before := now - gain[key]
		j := gainedPair{cycles.Edge{From: l.From, To: l.To}, before == 0, d.undirected && l.From != l.To && before < 2 && now >= 2}
		gain[key] = 0
		if j.joined || j.doubled {
			d.pairs = append(d.pairs, j)
		}
	}
}
