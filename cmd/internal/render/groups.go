package render

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// GroupFormats lists the formats of [Groups].
var GroupFormats = []string{"text", "tsv", "csv", "jsonl", "dot", "svg"}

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
	out := bufio.NewWriterSize(w, 64<<10) // it keeps the first error for Flush
	if style.Format == "csv" {
		_, _ = out.WriteString("group,size,vertex\n")
	}
	var text []byte
	for i, group := range groups {
		text = style.appendGroup(text[:0], i+1, group)
		_, _ = out.Write(text)
	}
	return len(groups), out.Flush()
}

func (s Style) appendGroup(dst []byte, number int, g query.Group) []byte {
	switch s.Format {
	case "tsv":
		return append(appendJoined(dst, g.Vertices, "\t", s.layout().Quote), '\n')
	case "jsonl":
		return append(appendGroupJSON(dst, g), '\n')
	case "csv":
		for _, name := range g.Vertices {
			dst = textual.AppendCSVRow(dst, s.Exact, strconv.Itoa(number), strconv.Itoa(len(g.Vertices)), name)
		}
		return dst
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

func appendGroupJSON(dst []byte, g query.Group) []byte {
	dst = appendJoined(fmt.Appendf(dst, `{"size":%d,"vertices":[`, len(g.Vertices)), g.Vertices, ",", textual.AppendJSON)
	return append(appendJoined(append(dst, `],"example":[`...), g.Example, ",", textual.AppendJSON), "]}"...)
}

func appendJoined(dst []byte, names []string, separator string, quote func([]byte, string) []byte) []byte {
	for i, name := range names {
		if i > 0 {
			dst = append(dst, separator...)
		}
		dst = quote(dst, name)
	}
	return dst
}

// drawGroups draws the pairs that lie on cycles. Graphviz takes any number.
func drawGroups(w io.Writer, groups []query.Group, info db.Info, format string) error {
	p := NewPicture(info)
	for _, g := range groups {
		for _, pair := range g.Pairs {
			p.Arrows = append(p.Arrows, Arrow{From: p.vertex(pair.From), To: p.vertex(pair.To)})
		}
	}
	text := p.DOT
	if format == "svg" {
		text = p.SVG
		if len(p.Names) > mostVerticesDrawn || len(p.Arrows) > mostArrowsDrawn {
			return message.New("%w: the groups have %d vertices and %d pairs, and a picture holds %d and %d; narrow the query with %v or %v, or write dot",
				query.ErrInvalid, len(p.Names), len(p.Arrows), mostVerticesDrawn, mostArrowsDrawn, message.Rule("Through"), message.Rule("MergeBy"))
		}
	}
	_, err := w.Write(text())
	return err
}
