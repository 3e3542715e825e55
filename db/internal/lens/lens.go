package lens

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/query"
)

// Lens turns the edges of a view into the links that a query's search sees. It leaves out those that
// are not admitted, gives the others the number of their value under Query.Same as a label, and moves
// their ends to the merged vertices. Each edge passes through it once, before the search. It is for one
// goroutine at a time.
type Lens struct {
	*expressions
	ctx   context.Context
	View  *store.View
	query *query.Query

	test   func(query.Edge) bool // nil if all edges pass
	Merger *merger               // nil without Query.MergeBy
	// AvoidedMembers holds the vertices that are avoided before they are merged.
	AvoidedMembers map[uint32]bool
	avoided        []bool        // those and the rest of Query.AvoidWhere, once the whole graph is wanted
	Classes        *intern.Table // numbers the values of the property of Query.Same
	values         []string      // of that property, for the links that are being appended
	numbers        []uint32
	sameValue      string // of the row

	Properties *store.PropertyReader // nil if none is read
	row        expression.Row
	// interruption is set if ctx has ended, and so edges have been left out unseen.
	interruption error
}

// New binds a query's rules to a view. The lens must be closed.
func New(ctx context.Context, view *store.View, q *query.Query) (l *Lens, err error) {
	l = &Lens{ctx: ctx, View: view, query: q, test: q.Filter(CommonAttributes(view))}
	l.expressions, err = compileExpressions(view, q, true)
	if err != nil {
		return nil, err
	}
	if len(l.edgeProperties) > 0 {
		l.Properties = view.ReadProperties(l.edgeProperties)
		l.row.Cells = make([]string, len(l.edgeProperties))
	}
	if l.same != nil {
		l.Classes = &intern.Table{}
	}
	if l.MergeBy != nil {
		l.Merger, err = l.mergeVertices()
	}
	return l, err
}

// Close ends its reads from the store.
func (l *Lens) Close() {
	if l.Properties != nil {
		l.Properties.Close()
	}
}

// Clear reports whether the search sees the edges as they are stored.
func (l *Lens) Clear() bool { return l.test == nil && !l.evaluates() && l.Merger == nil }

// evaluates reports whether edges have to be looked at as rows.
func (l *Lens) evaluates() bool { return l.where != nil || l.AvoidWhere != nil || l.query.Same != "" }

// Key is equal for lenses that show the same.
func (l *Lens) Key() string {
	if l.Clear() {
		return ""
	}
	rules := l.query.Only(query.KindEdge | query.KindMerge)
	rules.Same = l.query.Same
	return fmt.Sprint(l.query.Needs(), rules.Text(0), l.AvoidedMembers)
}

// Wanted returns the attributes that a scan has to unpack.
func (l *Lens) Wanted() query.Attributes {
	wanted := l.attributes
	if l.query.IsPerEdge() || l.Properties != nil {
		wanted |= query.Time // it is part of an edge's identity
	}
	for rule := range l.query.Given() {
		wanted |= rule.Reads
	}
	return wanted
}

// PrepareForAll reads at once what would otherwise be read vertex by vertex.
func (l *Lens) PrepareForAll() error {
	if l.where == nil && l.AvoidWhere == nil {
		return nil
	}
	if err := l.readAllVertices(l.ctx); err != nil || l.AvoidWhere == nil {
		return err
	}
	avoided := make([]bool, l.View.IDs)
	for v := range l.View.IDs {
		avoided[v] = l.Avoids(v)
		if l.ctx.Err() != nil {
			return context.Cause(l.ctx)
		}
	}
	l.avoided = avoided
	return nil
}

// Avoids reports whether a stored vertex is left out before any merge.
func (l *Lens) Avoids(v uint32) bool {
	if l.avoided != nil {
		return l.avoided[v]
	}
	l.row.Ends[0] = v
	return l.AvoidedMembers[v] || slices.ContainsFunc(l.AvoidWhere, func(holds func(*expression.Row) bool) bool { return holds(&l.row) })
}

// AppendSeen appends what the search sees of some links. They must lie as they were stored if an
// expression tells their ends apart.
func (l *Lens) AppendSeen(dst, links []cycles.Link) []cycles.Link {
	if l.Clear() {
		return append(dst, links...)
	}
	evaluates := l.evaluates() || l.AvoidedMembers != nil
	for i := range links {
		link := &links[i]
		if l.test != nil && !l.test(l.edge(link)) {
			continue
		}
		if evaluates && !l.admitsRow(link) {
			continue
		}
		dst = append(dst, *link)
		switch {
		case l.Merger != nil && !l.Merge(&dst[len(dst)-1]):
			dst = dst[:len(dst)-1]
		case l.same != nil:
			l.values = append(l.values, l.sameValue)
		}
	}
	if len(l.values) > 0 {
		l.label(dst[len(dst)-len(l.values):])
	}
	return dst
}

func (l *Lens) edge(link *cycles.Link) query.Edge {
	e := query.Edge{Amount: link.Amount, Label: l.View.Label(link.Label)}
	if link.Time != store.NoTime {
		e.Time = time.Unix(0, link.Time)
	}
	return e
}

// admitsRow applies the expressions and Query.Same, and leaves the link's properties in the row.
func (l *Lens) admitsRow(link *cycles.Link) bool {
	if l.ctx.Err() != nil { // a contrived expression can take a tenth of a second
		l.interruption = context.Cause(l.ctx)
		return false
	}
	if (l.AvoidWhere != nil || l.AvoidedMembers != nil) && (l.Avoids(link.From) || l.Avoids(link.To)) {
		return false
	}
	row := &l.row
	row.Ends = [2]uint32{link.From, link.To}
	row.Time, row.Amount, row.Label = link.Time, link.Amount, link.Label
	if l.Properties != nil {
		l.Properties.Read(link, row.Cells)
	}
	for _, holds := range l.where {
		if !holds(row) {
			return false
		}
	}
	if l.same != nil {
		l.sameValue = l.valueOfSame(row)
		return l.sameValue != ""
	}
	return l.query.Same == "" || link.Label != 0
}

// valueOfSame is empty if a part is missing.
func (l *Lens) valueOfSame(row *expression.Row) (value string) {
	if len(l.same) == 1 {
		return l.same[0](row)
	}
	for _, part := range l.same {
		text := part(row)
		if text == "" {
			return ""
		}
		value += strconv.Itoa(len(text)) + ":" + text
	}
	return value
}

// SameOfLast returns for people the value of Query.Same, of the link that the lens has looked at last.
func (l *Lens) SameOfLast(link *cycles.Link) string {
	if l.same == nil {
		return l.View.Label(link.Label)
	}
	var parts []string
	for _, part := range l.same {
		parts = append(parts, part(&l.row))
	}
	return strings.Join(parts, "+")
}

// label gives links the numbers of the values that have been gathered for them.
func (l *Lens) label(links []cycles.Link) {
	l.numbers = l.Classes.AppendNumbers(l.numbers[:0], l.values)
	for i, number := range l.numbers {
		links[i].Label = number
	}
	l.values = l.values[:0]
}

// Err returns the reason why the lens has not shown all that it should.
func (l *Lens) Err() error { return cmp.Or(l.View.Err(), l.interruption) }

// matches is the vertices, of the first so many, for which an expression holds.
type matches struct {
	vertices []uint32
	judged   uint32
}

// ThroughSets returns, for each of Query.ThroughWhere, the vertices of the search that satisfy it. A merged
// vertex does if one of its members does that is not avoided.
func (l *Lens) ThroughSets() (sets [][]uint32, err error) {
	for i, holds := range l.ThroughWhere {
		m := &matches{}
		catchUp := func() error {
			return l.eachVertexFrom(&m.judged, func(row *expression.Row) {
				if holds(row) {
					m.vertices = append(m.vertices, row.Ends[0])
				}
			})
		}
		m, err = store.Memo(l.View, l.memoKey("holds", l.query.ThroughWhere[i]), func() (*matches, error) { return m, catchUp() })
		if err == nil {
			err = catchUp()
		}
		if err != nil {
			return nil, err
		}
		set := m.vertices
		if l.Merger != nil {
			set = l.mergedSet(set)
		}
		sets = append(sets, set)
	}
	return sets, nil
}

// memoKey names what an expression makes of the vertices. The names in it may find other properties
// once there are more.
func (l *Lens) memoKey(purpose, text string) string {
	return fmt.Sprint(purpose, len(l.View.VertexProperties), l.View.TimeUnit, " ", text)
}

// eachVertexFrom visits the vertices from one on, and moves that past each.
func (l *Lens) eachVertexFrom(next *uint32, visit func(*expression.Row)) error {
	const many = 256
	if l.View.IDs-*next > many {
		if err := l.readAllVertices(l.ctx); err != nil {
			return err
		}
	}
	var row expression.Row
	for ; *next < l.View.IDs; *next++ {
		if l.ctx.Err() != nil {
			return context.Cause(l.ctx)
		}
		row.Ends[0] = *next
		visit(&row)
	}
	return l.View.Err()
}

// Absent is the id of a name that a state of the graph lacks.
const Absent = ^uint32(0)
