package planner

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

func needsTime(q *query.Query) bool {
	return !q.Since.IsZero() || !q.Until.IsZero() || q.Chronological || q.Window != nil
}

func needsAmount(q *query.Query) bool {
	return q.MinAmount != nil || q.MaxAmount != nil || q.Ratio != nil
}

// CheckAttributes refuses a rule on an attribute that the graph lacks. A graph without edges may
// yet get any, and one that was loaded with a column keeps it when its edges are removed.
func CheckAttributes(view *store.View, q *query.Query) error {
	for _, a := range []struct {
		name, flag string
		needed     bool
		edges      int64
	}{
		{"time", "time", needsTime(q), view.Timed},
		{"amount", "amount", needsAmount(q), view.Valued},
		{"label", "label-column", len(q.Labels) > 0, view.Labeled},
	} {
		if a.needed && a.edges == 0 && view.Edges > 0 && view.Columns[a.name] == "" {
			return fmt.Errorf("%w: it has a rule on %ss, and the edges have none; load the graph with --%s COL, "+
				"where COL is the column's name or position", query.ErrInvalid, a.name, a.flag)
		}
	}
	return nil
}

// filter is a query's conditions on single edges.
type filter struct {
	timed, valued bool
	since, until  int64 // both included
	least, most   float64
	labels        []uint32
}

// newFilter returns nil if the query takes every edge of the graph.
func newFilter(view *store.View, q *query.Query) *filter {
	f := &filter{since: store.NoTime + 1, until: math.MaxInt64, least: math.Inf(-1), most: math.Inf(1)}
	f.timed = !q.Since.IsZero() || !q.Until.IsZero() || (needsTime(q) && view.Timed < view.Edges)
	f.valued = q.MinAmount != nil || q.MaxAmount != nil || (needsAmount(q) && view.Valued < view.Edges)
	if !f.timed && !f.valued && len(q.Labels) == 0 {
		return nil
	}
	if !q.Since.IsZero() {
		f.since = Nanoseconds(q.Since)
	}
	if !q.Until.IsZero() {
		f.until = Nanoseconds(q.Until) - 1
	}
	if q.MinAmount != nil {
		f.least = *q.MinAmount
	}
	if q.MaxAmount != nil {
		f.most = *q.MaxAmount
	}
	for _, label := range q.Labels {
		f.labels = append(f.labels, view.LabelNumber(label))
	}
	return f
}

// Nanoseconds returns a time as edges hold it, or the nearest that they could.
func Nanoseconds(t time.Time) int64 { return max(store.NoTime+1, int64(t.Sub(time.Unix(0, 0)))) }

func (f *filter) admits(l *cycles.Link) bool {
	return f == nil || ((!f.timed || (f.since <= l.Time && l.Time <= f.until)) &&
		(!f.valued || (f.least <= l.Amount && l.Amount <= f.most)) &&
		(f.labels == nil || slices.Contains(f.labels, l.Label)))
}

// keep returns the links that the filter admits, without changing the list.
func (f *filter) keep(links []cycles.Link) []cycles.Link {
	if f == nil {
		return links
	}
	var kept []cycles.Link
	for i := range links {
		if f.admits(&links[i]) {
			kept = append(kept, links[i])
		}
	}
	return kept
}

func pathRules(q *query.Query) cycles.Rules {
	return cycles.Rules{Chronological: q.Chronological, Window: (*int64)(q.Window), Ratio: (*cycles.Ratio)(q.Ratio)}
}

// Rules returns the part of a query that an index is defined by, in a form in which equal rules
// are equal, and which shares no memory with the query.
func Rules(q query.Query) query.Query {
	return query.Query{
		MinLength: max(1, q.MinLength), MaxLength: min(q.MaxLength, query.Unbounded),
		Since: q.Since.UTC(), Until: q.Until.UTC(), MinAmount: clonePointer(q.MinAmount), MaxAmount: clonePointer(q.MaxAmount),
		Labels:  slices.Compact(slices.Sorted(slices.Values(q.Labels))),
		PerEdge: q.IsPerEdge(), Chronological: q.Chronological, Window: clonePointer(q.Window), Ratio: clonePointer(q.Ratio),
	}
}

func clonePointer[T any](p *T) *T {
	if p == nil {
		return nil
	}
	return new(*p)
}

// filtered is the graph of the admitted edges near a vertex.
type filtered struct {
	*store.Nearby
	filter *filter
}

func (f filtered) ends(v uint32, links []cycles.Link) (ends []uint32) {
	for i := range links {
		if l := &links[i]; l.From != l.To && f.filter.admits(l) {
			ends = append(ends, l.From^l.To^v)
		}
	}
	slices.Sort(ends)
	return ends
}

func (f filtered) Out(v uint32) []uint32 { return slices.Compact(f.ends(v, f.Leaving(v))) }
func (f filtered) In(v uint32) []uint32  { return slices.Compact(f.ends(v, f.Entering(v))) }
func (f filtered) Loop(v uint32) bool    { return len(f.filter.keep(f.Between(v, v))) > 0 }

func (f filtered) Mutual(v uint32) []uint32 {
	if f.Undirected() {
		return store.Repeated(f.ends(v, f.Leaving(v)))
	}
	return store.Repeated(append(f.Out(v), f.In(v)...))
}
