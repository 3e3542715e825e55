package render

import (
	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// The types that several results have.
var (
	// NamesType is that of some vertices.
	NamesType = column.ListOf(column.Text)
	// PropertiesType is that of the properties of a vertex or an edge.
	PropertiesType = column.MapOf(column.Text)
	// EdgeType describes an edge, in answers and in changes.
	EdgeType = edgeResult(db.Info{}).Type("Edge")
)

// edgeColumns are those of an edge within any item. Each result puts them in its own order.
type edgeColumns[T any] struct {
	from, to, time, amount, label, key column.Column[T]
	// The properties are one member of an object, and a column each in a table.
	properties, propertyCells column.Column[T]
}

// edgeColumnsOf gives a table the attributes that a graph has. declare is [column.Both], or [column.Cell] if an item's object is no edge.
func edgeColumnsOf[T any](info db.Info, declare func(string, *column.Type, string, func(*T) string) column.Column[T], edge func(*T) *db.Edge) edgeColumns[T] {
	return edgeColumns[T]{
		from: declare("from", column.Text, "", func(t *T) string { return edge(t).From }),
		to:   declare("to", column.Text, "", func(t *T) string { return edge(t).To }),
		time: declare("time", column.Time(info.TimeUnit), "A date in RFC 3339, or a number in the graph's unit",
			func(t *T) string { return edgefile.FormatTime(edge(t).Time, info.TimeUnit) }).When(hasTimes(info)),
		amount: declare("amount", column.Amount.OrText(), "", func(t *T) string { return edge(t).Amount }).When(hasAmounts(info)),
		label:  declare("label", column.Text, "", func(t *T) string { return edge(t).Label }).When(hasLabels(info)),
		key: declare("key", column.Text, "In a graph with keys, what tells the edge from all others",
			func(t *T) string { return edge(t).Key }).When(info.Keyed),
		properties: column.Nested("properties", PropertiesType, "", func(dst []byte, t *T) []byte {
			if len(edge(t).Properties) == 0 {
				return dst
			}
			return textual.AppendJSONObject(dst, edge(t).Properties)
		}).Optional(),
		propertyCells: column.Cells("{property}", column.Text, "Each property of edges, after prop: if its name is taken", info.Properties,
			func(t *T, i int) string { return edge(t).Properties[info.Properties[i]] }),
	}
}

// edgeResult declares an edge by itself. Its table loads as a graph.
func edgeResult(info db.Info) *column.Result[db.Edge] {
	e := edgeColumnsOf(info, column.Both, func(e *db.Edge) *db.Edge { return e })
	return column.Declare(e.from, e.to, column.Cell("amount", column.Amount, "", func(e *db.Edge) string { return e.Amount }),
		e.time, e.amount.InObject(), e.label, e.key, e.properties, e.propertyCells)
}

// vertexOrPair declares the columns that name what is ranked or cut, before some more.
func vertexOrPair[T any](isPair bool, named func(*T) (string, query.Pair), more ...column.Column[T]) *column.Result[T] {
	return column.Declare(append([]column.Column[T]{
		column.Both("vertex", column.Text, "", func(t *T) string { vertex, _ := named(t); return vertex }).When(!isPair),
		column.Both("from", column.Text, "", func(t *T) string { _, pair := named(t); return pair.From }).When(isPair),
		column.Both("to", column.Text, "", func(t *T) string { _, pair := named(t); return pair.To }).When(isPair),
	}, more...)...)
}

func hasTimes(info db.Info) bool   { return info.WithTime > 0 || info.Columns["time"] != "" }
func hasAmounts(info db.Info) bool { return info.WithAmount > 0 || info.Columns["amount"] != "" }
func hasLabels(info db.Info) bool  { return info.WithLabel > 0 || info.Columns["label"] != "" }
