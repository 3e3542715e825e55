package render

import (
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// CycleForms describes the result of [Cycles].
var CycleForms = func() column.Forms {
	result := NewStream(Style{}, db.Info{}, query.Query{}).declared()
	return column.Forms{Line: result.Type("Cycle"), Tables: [][]column.Field{result.Table()}}
}()

// cycleItem is a cycle on its way out. In a table it has a row for each edge.
type cycleItem struct {
	summary
	number string
	names  []string
	edges  []db.Edge
	shown  []map[string]string
	// steps is the order of the rows, unless that is the cycle's own.
	steps      []int
	isBackward bool
	entry      *db.LogEntry // if the cycle is from a log

	at   int    // the row's edge
	ends [2]int // the cycle's vertices at its ends
}

// cycleColumns declares a cycle or a path.
func (s *Stream) cycleColumns() []column.Column[cycleItem] {
	type item = cycleItem
	var info db.Info // a query that is not per-edge shows no attributes
	if s.perEdge {
		info = s.info
	}
	e := edgeColumnsOf(info, column.Cell, func(c *item) *db.Edge { return &c.edges[c.at] })
	// The library writes the members of [EdgeType] without a call for each, which counts here.
	appendEdge := func(dst []byte, e *db.Edge) []byte { return edgefile.AppendJSON(dst, *e, s.info.TimeUnit) }
	number := func(noun string) column.Column[item] {
		return column.Cell(noun, column.Integer, "Its number, from 1 on", func(c *item) string { return c.number }).When(s.noun == noun)
	}
	const totalHelp = "Of the amounts, if the query has to do with it"
	merged := func(name string, end int) column.Column[item] {
		return column.Cell(name, column.Text, "The merged vertex at that end", func(c *item) string { return c.names[c.ends[end]] }).When(s.perEdge && s.merged)
	}
	shown := func(pattern string, end int) column.Column[item] {
		return column.Cells(pattern, column.Text, shownHelp, s.shown, func(c *item, i int) string {
			if c.shown == nil {
				return ""
			}
			return c.shown[c.ends[end]][s.shown[i]]
		})
	}
	first := "first" // last, and under a name that is free, so that the other columns are those of any query
	for slices.Contains(info.Properties, first) {
		first += "_edge"
	}
	return []column.Column[item]{
		// The first two are written by [Style.layout], which the library runs on all threads.
		column.Member[item]("vertices", NamesType, "", nil),
		column.Member[item]("new_steps", column.ListOf(column.Integer), "With a baseline, the steps that are new. Step i leaves vertex i", nil).Optional(),
		shownMember(func(c *item) []map[string]string { return c.shown }),
		column.Nested("edges", column.ListOf(EdgeType), "If the query is per-edge",
			func(dst []byte, c *item) []byte { return appendList(dst, c.edges, appendEdge) }).Optional(),
		number("cycle"), number("path"), e.from, e.to, e.time, e.amount, e.label, e.key,
		column.Both("span", column.Number, "From the earliest time to the latest, for dates in seconds", func(c *item) string { return c.span }).When(hasTimes(info)),
		column.Both("min_amount", column.Amount, "The smallest amount", func(c *item) string { return c.smallest }).When(hasAmounts(info)),
		column.Both("sum", column.Number, totalHelp, func(c *item) string { return c.sum }).When(s.sums),
		column.Both("product", column.Number, totalHelp, func(c *item) string { return c.product }).When(s.multiplies),
		column.Both("choices", column.Count, "With distinct, the choices of edges that it stands for", func(c *item) string { return c.choices }).When(s.distinct),
		merged("merged_from", 0), shown("from.{property}", 0), merged("merged_to", 1), shown("to.{property}", 1), e.propertyCells,
		column.Member("first_edge", column.Integer, "With chronological and distinct, the edge from which the times rise",
			func(c *item) string { return textIf(s.marksFirst, strconv.Itoa(c.first)) }).Optional(),
		column.Cell(first, column.Boolean, "With chronological and distinct, whether the times rise from this edge",
			func(c *item) string { return strconv.FormatBool(c.at == c.first) }).When(s.marksFirst),
	}
}

func textIf(isPresent bool, text string) string {
	if isPresent {
		return text
	}
	return ""
}

// declared makes the columns when they are first needed, which for text and bare cycles is never.
func (s *Stream) declared() *column.Result[cycleItem] {
	if s.result == nil {
		s.result = column.Declare(s.cycleColumns()...)
		s.result.Seek = (*cycleItem).seek
	}
	return s.result
}

// rowsOf prepares a cycle for a table. Its edges have only their ends unless the query was per-edge.
func (s *Stream) rowsOf(number int64, c db.Cycle) cycleItem {
	item := cycleItem{number: strconv.FormatInt(number, 10), names: c.Vertices(), edges: edgesOf(c), shown: c.Properties()}
	item.summary = s.summarize(c, item.edges)
	if s.fromFirst {
		item.steps, item.isBackward = inOrderOfTime(item.edges)
	}
	return item
}

func (c *cycleItem) seek(row int) bool {
	if row == len(c.edges) {
		return false
	}
	if c.at = row; c.steps != nil {
		c.at = c.steps[row]
	}
	if c.ends = [2]int{c.at, (c.at + 1) % len(c.names)}; c.isBackward {
		slices.Reverse(c.ends[:])
	}
	return true
}

// edgesOf returns a cycle's edges, which have only their ends unless the query was per-edge.
func edgesOf(c db.Cycle) []db.Edge {
	edges := c.Edges()
	if edges == nil {
		names := c.Vertices()
		edges = make([]db.Edge, c.Len())
		for i, name := range names[:c.Len()] {
			edges[i] = db.Edge{From: name, To: names[(i+1)%len(names)]}
		}
	}
	return edges
}
