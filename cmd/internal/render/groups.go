package render

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

var (
	// GroupFormats lists the formats of [Groups].
	GroupFormats = []string{"text", "tsv", "csv", "jsonl", "dot", "svg"}
	// GroupForms describes its result.
	GroupForms = formsOf("Tangle", groupResult(), func(group *column.Type) *column.Type {
		return column.Object("Groups", column.Required("total", column.Integer, ""), column.Required("groups", column.ListOf(group), "The largest first"))
	})
)

// groupItem has a row in a table for each of its vertices.
type groupItem struct {
	query.Group
	number int64
	at     int
}

func groupResult() *column.Result[groupItem] {
	type item = groupItem
	result := column.Declare(
		column.Cell("group", column.Integer, "Its number, from 1 on", func(g *item) string { return strconv.FormatInt(g.number, 10) }),
		column.Both("size", column.Integer, "The number of its vertices", func(g *item) string { return strconv.Itoa(len(g.Vertices)) }),
		column.Cell("vertex", column.Text, "", func(g *item) string { return g.Vertices[g.at] }),
		column.Nested("vertices", NamesType, "", func(dst []byte, g *item) []byte { return appendNames(dst, g.Vertices) }),
		column.Nested("example", NamesType, "A shortest cycle", func(dst []byte, g *item) []byte { return appendNames(dst, g.Example) }),
	)
	result.Seek = func(g *item, row int) bool { g.at = row; return row < len(g.Vertices) }
	return result
}

// Groups finds the groups of a query's cycles, writes them, and returns how many there are.
func Groups(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, style Style) (int, error) {
	drawn := style.Format == "dot" || style.Format == "svg"
	groups, err := g.Groups(ctx, q, query.Grouping{Examples: style.Format == "text" || style.Format == "jsonl", Pairs: drawn})
	if err != nil {
		return 0, err
	}
	if drawn {
		return len(groups), drawGroups(w, groups, info, style.Format)
	}
	if style.Format == "text" || style.Format == "tsv" {
		return len(groups), writeTexts(w, nil, listed(groups), style.appendGroup)
	}
	items := numbered(listed(groups), func(number int64, g query.Group) groupItem { return groupItem{Group: g, number: number} })
	return len(groups), writeItems(w, style, groupResult(), items)
}

func (s Style) appendGroup(dst []byte, g query.Group) []byte {
	if s.Format == "tsv" {
		return append(appendJoined(dst, g.Vertices, "\t", s.layout().Quote), '\n')
	}
	const mostNamed = 20
	dst = fmt.Appendf(dst, "%s: ", Plural(len(g.Vertices), "vertex"))
	dst = appendJoined(dst, g.Vertices[:min(len(g.Vertices), mostNamed)], ", ", textual.AppendName)
	if more := len(g.Vertices) - mostNamed; more > 0 {
		dst = fmt.Appendf(dst, " and %d more", more)
	}
	dst = appendJoined(append(dst, "\n    "...), append(slices.Clip(g.Example), g.Example[0]), " -> ", textual.AppendName)
	return append(dst, '\n')
}

// drawGroups draws the pairs that lie on cycles. Graphviz takes any number.
func drawGroups(w io.Writer, groups []query.Group, info db.Info, format string) error {
	p := NewPicture(info)
	for _, g := range groups {
		for _, pair := range g.Pairs {
			p.Arrows = append(p.Arrows, Arrow{From: p.vertex(pair.From), To: p.vertex(pair.To)})
		}
	}
	if format == "svg" && (len(p.Names) > mostVerticesDrawn || len(p.Arrows) > mostArrowsDrawn) {
		return message.New("%w: the groups have %d vertices and %d pairs, and a picture holds %d and %d; narrow the query with %v or %v, or write dot",
			query.ErrInvalid, len(p.Names), len(p.Arrows), mostVerticesDrawn, mostArrowsDrawn, message.Rule("Through"), message.Rule("MergeBy"))
	}
	return p.write(w, format)
}
