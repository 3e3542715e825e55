package render

import (
	"maps"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

var ringType = ringResult(query.Query{}).Type("Ring")

// NetForms describes the result of [Netting].
var NetForms = column.Forms{
	JSON:   nettingResult(nil).Type("Netting"),
	Line:   column.AnyOf(debtResult(db.Info{}).Type("Debt"), ringType),
	Tables: [][]column.Field{debtResult(db.Info{}).Table(), ringResult(query.Query{}).Table()},
}

// debtResult keeps all the attributes of a debt, so that its table loads as the graph of what is left.
func debtResult(info db.Info) *column.Result[db.Debt] {
	e := edgeColumnsOf(info, column.Both, func(d *db.Debt) *db.Edge { return &d.Edge })
	cleared := column.Both("cleared", column.Amount, "What netting takes off the amount", func(d *db.Debt) string { return d.Cleared })
	left := column.Both("left", column.Amount, "What is still owed", func(d *db.Debt) string { return d.Left })
	return column.Declare(e.from, e.to,
		column.Cell("amount", column.Amount, "", func(d *db.Debt) string { return d.Amount }), cleared.InTable(), left.InTable(),
		e.time, e.amount.InObject(), e.label, e.key, e.properties, e.propertyCells, cleared.InObject(), left.InObject())
}

// ringItem has a row in a table for each of its steps.
type ringItem struct {
	query.Flow
	number int64
	at     int
}

func ringResult(q query.Query) *column.Result[ringItem] {
	type item = ringItem
	result := column.Declare(
		column.Cell("ring", column.Integer, "Its number, from 1 on", func(r *item) string { return strconv.FormatInt(r.number, 10) }),
		column.Cell("from", column.Text, "", func(r *item) string { return r.Vertices[r.at] }),
		column.Cell("to", column.Text, "", func(r *item) string { return r.Vertices[(r.at+1)%len(r.Vertices)] }),
		column.Nested("vertices", NamesType, "", func(dst []byte, r *item) []byte { return appendNames(dst, r.Vertices) }),
		column.Both("flow", column.Amount, "The amount that is cleared all round it", func(r *item) string { return r.Amount }),
		column.Both("same", column.Text, "Under same, the value that its debts have", func(r *item) string { return r.Same }).When(q.Same != ""),
	)
	result.Seek = func(r *item, row int) bool { r.at = row; return row < len(r.Vertices) }
	return result
}

func nettingResult(bySame map[string]query.Netted) *column.Result[query.Netted] {
	type item = query.Netted
	const help = "Left out if same keeps currencies apart"
	owed := column.Member("owed", column.Number, help, func(n *item) string { return n.Owed }).Optional()
	cleared := column.Member("cleared", column.Number, help, func(n *item) string { return n.Cleared }).Optional()
	left := column.Member("left", column.Number, help, func(n *item) string { return n.Left }).Optional()
	figures := column.Declare(owed, cleared, left)
	return column.Declare(owed, cleared, left,
		column.Nested("by_same", column.MapOf(figures.Type("")), "Under same, the figures for each value", func(dst []byte, _ *item) []byte {
			if bySame == nil {
				return dst
			}
			return append(appendJoined(append(dst, '{'), slices.SortedFunc(maps.Keys(bySame), nameorder.Compare), ",", func(dst []byte, same string) []byte {
				return figures.AppendJSON(append(textual.AppendJSON(dst, same), ':'), new(bySame[same]))
			}), '}')
		}).Optional(),
		column.Member[item]("rings", column.ListOf(ringType), "With rings", nil).Optional(), // they are written as they come
	)
}
