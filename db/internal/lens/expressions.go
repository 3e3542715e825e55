package lens

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// expressions is the rules of a query that name properties, bound to a view. A row is an edge with its
// ends as they were given, or a vertex as the first end. A vertex that the graph lacks is absent, with its
// name as the first cell.
type expressions struct {
	view *store.View
	// open lets a name that the graph lacks be a missing value.
	open bool

	where, AvoidWhere, ThroughWhere []func(*expression.Row) bool
	MergeBy                         func(*expression.Row) string
	// same gives the parts of the value of Query.Same, each empty if it is missing. It is nil for just the label.
	same  []func(*expression.Row) string
	Shown []string // properties of vertices

	// What they read.
	attributes     query.Attributes
	edgeProperties []string // the cells of a row
	Columns        []*VertexColumn
	Names          *store.Names // nil if none is read
	ReadsEnds      bool         // an expression on edges does
}

// compileExpressions reads nothing but the view's record.
func compileExpressions(view *store.View, q *query.Query, open bool) (_ *expressions, err error) {
	x := &expressions{view: view, open: open}
	fail := func(field string, fault error) {
		if err == nil && fault != nil {
			err = message.New("%w: %v: %w", query.ErrInvalid, message.Rule(field), fault)
		}
	}
	tests := func(field string, texts []string, scope func() *expression.Scope) (tests []func(*expression.Row) bool) {
		for _, text := range texts {
			test, fault := compile(text, scope(), (*expression.Expression).Test)
			tests = append(tests, test)
			fail(field, fault)
		}
		return tests
	}
	ofVertices := func() *expression.Scope { return x.vertexScope(0) }
	x.where = tests("Where", q.Where, x.edgeScope)
	x.AvoidWhere = tests("AvoidWhere", q.AvoidWhere, ofVertices)
	x.ThroughWhere = tests("ThroughWhere", q.ThroughWhere, ofVertices)
	if q.MergeBy != "" {
		var fault error
		x.MergeBy, fault = compile(q.MergeBy, ofVertices(), (*expression.Expression).Text)
		fail("MergeBy", fault)
	}
	if q.Same != "" {
		fail("Same", x.bindSame(q.Same))
	}
	fail("Show", x.bindShown(q.Show))
	return x, err
}

func compile[F any](text string, scope *expression.Scope, as func(*expression.Expression, *expression.Scope) (F, error)) (compiled F, err error) {
	parsed, err := expression.Parse(text)
	if err != nil {
		return compiled, err
	}
	return as(parsed, scope)
}

var (
	keepAdvice     = message.New("to use another column of the file, load it with %v", message.OptionAfar("Keep"))
	verticesAdvice = message.New("vertices get properties from %v", message.OptionAfar("Vertices"))
)

func (x *expressions) newScope(empty bool, advice error) *expression.Scope {
	s := &expression.Scope{TimeUnit: x.view.TimeUnit, Open: x.open || empty, Advice: advice}
	if v := x.view; v.Timed == 0 && v.TimesAreUndecided() {
		s.TimeUnit = time.Second
	}
	return s
}

func (x *expressions) knownEdgeProperties() []string {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(x.view.Properties, x.view.Kept))))
}

func (x *expressions) edgeScope() *expression.Scope {
	s := x.newScope(x.view.Edges == 0, keepAdvice)
	for end, names := range [2][2]string{{"from", "source"}, {"to", "target"}} {
		s.Add(names[0], func() expression.Variable {
			x.ReadsEnds = true
			return x.nameVariable(end)
		})
		s.Add(names[1], func() expression.Variable {
			x.ReadsEnds = true
			return expression.Variable{Members: x.vertexScope(end)}
		})
	}
	attributes := attributesIn(x.view)
	for _, a := range attributes {
		if s.Open || a.known(x.view) {
			s.Add(a.role, func() expression.Variable { return x.attributeVariable(a.Attributes) })
		} else {
			s.Reserve(a.role)
		}
	}
	properties := x.knownEdgeProperties()
	for _, name := range properties {
		s.Add(name, func() expression.Variable {
			cell := x.cellOf(name)
			return expression.Variable{Text: func(r *expression.Row) string { return r.Cells[cell] }}
		})
	}
	for _, a := range attributes { // each also goes by the name of its column
		if column := x.view.Columns[a.role]; column != "" && !s.Has(column) && !strings.HasPrefix(column, "column ") {
			s.Add(column, func() expression.Variable { return x.attributeVariable(a.Attributes) })
		}
	}
	return s
}

func (x *expressions) attributeVariable(a query.Attributes) expression.Variable {
	x.attributes |= a
	switch a {
	case query.Time:
		return expression.Variable{Time: func(r *expression.Row) int64 { return r.Time }}
	case query.Amount:
		return expression.Variable{Number: func(r *expression.Row) float64 { return r.Amount }}
	}
	return expression.Variable{Text: func(r *expression.Row) string { return x.view.Label(r.Label) }}
}

// cellOf returns the place in a row of a property of edges.
func (x *expressions) cellOf(property string) int {
	if !slices.Contains(x.edgeProperties, property) {
		x.edgeProperties = append(x.edgeProperties, property)
	}
	return slices.Index(x.edgeProperties, property)
}

// vertexScope is the names for one end of a row.
func (x *expressions) vertexScope(end int) *expression.Scope {
	s := x.newScope(x.view.Vertices == 0, nil)
	if len(x.view.VertexProperties) == 0 {
		s.Advice = verticesAdvice
	}
	s.Add("name", func() expression.Variable { return x.nameVariable(end) })
	for _, name := range x.view.VertexProperties {
		s.Add(name, func() expression.Variable { return x.column(name).variable(end) })
	}
	return s
}

func (x *expressions) nameVariable(end int) expression.Variable {
	if x.Names == nil && x.open { // a check may have only a record
		x.Names = x.view.Names()
	}
	return expression.Variable{Text: func(r *expression.Row) string {
		if r.Ends[end] == Absent {
			return r.Cells[0]
		}
		return x.Names.Name(r.Ends[end])
	}}
}

func (x *expressions) column(property string) *VertexColumn {
	at := slices.IndexFunc(x.Columns, func(c *VertexColumn) bool { return c.Property == property })
	if at < 0 {
		at, x.Columns = len(x.Columns), append(x.Columns, &VertexColumn{view: x.view, Property: property})
	}
	return x.Columns[at]
}

// bindSame takes a name for several with a plus between them, unless a property has it whole.
func (x *expressions) bindSame(name string) error {
	parts := strings.Split(name, "+")
	if slices.Contains(x.knownEdgeProperties(), name) {
		parts = []string{name}
	}
	for _, part := range parts {
		if len(parts) > 1 {
			part = strings.TrimSpace(part)
		}
		value, isLabel, err := x.bindPartOfSame(part)
		if err != nil || (isLabel && len(parts) == 1) {
			return err
		}
		x.same = append(x.same, value)
	}
	return nil
}

func (x *expressions) bindPartOfSame(name string) (value func(*expression.Row) string, isLabel bool, err error) {
	properties, attributes := x.knownEdgeProperties(), attributesIn(x.view)
	found, anything := expression.Find(properties, name), x.open || x.view.Edges == 0
	byColumn := func(a attribute) bool {
		return found == nil && expression.Find([]string{x.view.Columns[a.role]}, name) != nil
	}
	amount, label := attributes[1], attributes[2]
	isLabel = name == label.role || byColumn(label)
	isAmount := (name == amount.role && !slices.Contains(properties, name)) || byColumn(amount)
	switch {
	case isLabel && (anything || label.known(x.view)):
		return x.attributeVariable(query.Label).Text, true, nil
	case isAmount && (anything || amount.known(x.view)):
		x.attributes |= query.Amount
		return amountAsText, false, nil
	case found != nil && !isLabel:
		name = properties[found[0]]
	case !anything:
		return nil, false, x.errNoColumn(name)
	}
	cell := x.cellOf(name)
	return func(r *expression.Row) string { return r.Cells[cell] }, false, nil
}

// amountAsText is equal for equal numbers, however they were written.
func amountAsText(r *expression.Row) string {
	if math.IsNaN(r.Amount) {
		return ""
	}
	return strconv.FormatFloat(r.Amount+0, 'b', -1, 64) // adding zero drops the sign of -0
}

func (x *expressions) errNoColumn(name string) error {
	var known []string
	for _, a := range attributesIn(x.view) {
		if a.Attributes != query.Time && a.known(x.view) {
			known = append(known, a.role)
		}
	}
	known = append(known, x.knownEdgeProperties()...)
	if len(known) == 0 {
		return fmt.Errorf("the edges have no label and no properties; %w", keepAdvice)
	}
	return fmt.Errorf("the edges have no %.60q; they have %s; %w", name, expression.List(known), keepAdvice)
}

func (x *expressions) bindShown(names []string) error {
	known := x.view.VertexProperties
	for _, name := range names {
		switch found := expression.Find(known, name); {
		case found != nil:
			x.Shown = append(x.Shown, known[found[0]])
		case name == "all":
			x.Shown = append(x.Shown, known...)
		case x.open || x.view.Vertices == 0:
		case len(known) == 0:
			return fmt.Errorf("the vertices have no properties; %w", verticesAdvice)
		default:
			return fmt.Errorf("the vertices have no %.60q; they have %s", name, expression.List(known))
		}
	}
	return nil
}

// readAllVertices reads the names and the columns that are used, each in one sweep.
func (x *expressions) readAllVertices(ctx context.Context) (err error) {
	if x.Names != nil {
		err = x.Names.ReadAll()
	}
	for _, c := range x.Columns {
		if err == nil && c.texts == nil {
			c.texts, err = x.view.VertexValues(ctx, c.Property)
		}
	}
	return err
}

// VertexColumn is one property of the vertices. Until it has been read whole, values are looked up singly.
type VertexColumn struct {
	view     *store.View
	Property string
	texts    []string
	numbers  []float64 // the texts, once one has been asked for as a number
}

func (c *VertexColumn) text(v uint32) string {
	if v == Absent {
		return ""
	}
	if c.texts == nil {
		return c.view.VertexValue(v, c.Property)
	}
	return c.texts[v]
}

func (c *VertexColumn) number(v uint32) float64 {
	if c.texts == nil || v == Absent {
		return expression.ParseNumber(c.text(v))
	}
	if c.numbers == nil {
		c.numbers = make([]float64, len(c.texts))
		for i, text := range c.texts {
			c.numbers[i] = expression.ParseNumber(text)
		}
	}
	return c.numbers[v]
}

func (c *VertexColumn) variable(end int) expression.Variable {
	return expression.Variable{
		Text:   func(r *expression.Row) string { return c.text(r.Ends[end]) },
		Number: func(r *expression.Row) float64 { return c.number(r.Ends[end]) },
	}
}
