package planner

import (
	"fmt"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// attribute is what a graph says about one attribute of its edges.
type attribute struct {
	query.Attributes
	role   string // in the graph's columns
	option string // the field of edgefile.Options that names its column
	edges  int64  // that have it
}

func attributesIn(view *store.View) [3]attribute {
	return [...]attribute{
		{query.Time, "time", "Time", view.Timed},
		{query.Amount, "amount", "Amount", view.Valued},
		{query.Label, "label", "Label", view.Labeled},
	}
}

// CheckAttributes refuses a rule on an attribute that the graph lacks. A graph without edges may
// yet get any, and one that was loaded with a column keeps it when its edges are removed.
func CheckAttributes(view *store.View, q *query.Query) error {
	for _, a := range attributesIn(view) {
		if a.edges > 0 || view.Edges == 0 || view.Columns[a.role] != "" {
			continue
		}
		for rule := range q.Given() {
			if rule.Reads&a.Attributes != 0 {
				return fmt.Errorf("%w: Query.%s is a rule on %ss, and the edges have none; load the graph again, "+
					"and set edgefile.Options.%s to a column, by its name or position", query.ErrInvalid, rule.Field, a.role, a.option)
			}
		}
	}
	return nil
}

// filter applies a query's test of single edges to the links of a view. A nil filter admits all.
type filter struct {
	test  func(query.Edge) bool
	query *query.Query
	view  *store.View
}

// newFilter returns nil if the query admits every edge of the graph.
func newFilter(view *store.View, q *query.Query) *filter {
	var common query.Attributes
	for _, a := range attributesIn(view) {
		if a.edges == view.Edges {
			common |= a.Attributes
		}
	}
	test := q.Filter(common)
	if test == nil {
		return nil
	}
	return &filter{test, q, view}
}

// key is equal for filters that admit the same edges.
func (f *filter) key() string {
	if f == nil {
		return ""
	}
	rules := f.query.Only(query.KindEdge)
	return fmt.Sprintf("%d %s", f.query.Needs(), rules.Text(0))
}

// Nanoseconds returns a time as edges hold it, or the nearest that they could.
func Nanoseconds(t time.Time) int64 { return max(store.NoTime+1, int64(t.Sub(time.Unix(0, 0)))) }

func (f *filter) admits(l *cycles.Link) bool {
	if f == nil {
		return true
	}
	e := query.Edge{Amount: l.Amount, Label: f.view.Label(l.Label)}
	if l.Time != store.NoTime {
		e.Time = time.Unix(0, l.Time)
	}
	return f.test(e)
}

// keep returns the links that the filter admits, without changing the list.
func (f *filter) keep(links []cycles.Link) []cycles.Link {
	if f == nil {
		return links
	}
	return f.appendKept(nil, links)
}

func (f *filter) appendKept(dst, links []cycles.Link) []cycles.Link {
	for i := range links {
		if f.admits(&links[i]) {
			dst = append(dst, links[i])
		}
	}
	return dst
}

// pathRules returns the rules of [query.KindPath] as the search takes them.
func pathRules(q *query.Query) cycles.Rules {
	return cycles.Rules{Chronological: q.Chronological, AllowTies: q.AllowTies, Window: (*int64)(q.Window), Ratio: (*cycles.Ratio)(q.Ratio)}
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
