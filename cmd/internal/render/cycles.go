package render

import (
	"bytes"
	"context"
	"io"
	"iter"
	"strconv"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// Style says how to write results.
type Style struct {
	Format string
	// Exact leaves text that looks like a formula unescaped.
	Exact bool
	// FromFirst has a table start each chronological cycle at its earliest edge.
	FromFirst bool
}

var (
	// StreamFormats lists the formats in which each cycle can be written as it comes.
	StreamFormats = []string{"text", "tsv", "csv", "jsonl"}
	// CycleFormats lists the formats of [Cycles].
	CycleFormats = []string{"text", "tsv", "csv", "jsonl", "json", "parquet", "dot", "svg"}
)

// layout returns the shape of a line that holds a cycle's vertices.
func (s Style) layout() db.Layout {
	switch {
	case s.Format == "jsonl":
		return db.Layout{Open: `{"vertices":[`, Separator: ",", Close: "]}\n", Quote: textual.AppendJSON, MarkNew: appendNewStepsJSON}
	case s.Format != "tsv":
		return db.Layout{Separator: " -> ", Close: "\n", Closed: true, Quote: textual.AppendName, MarkNew: appendNewSteps}
	case s.Exact:
		return db.Layout{Separator: "\t", Close: "\n", Quote: textual.AppendTSV}
	}
	return db.Layout{Separator: "\t", Close: "\n", Quote: textual.AppendSpreadsheetTSV}
}

// Lines returns the layout of a cycle's names, and whether those are all that the style writes of a query's cycles.
func (s Style) Lines(q query.Query) (layout db.Layout, suffices bool) {
	return s.layout(), s.Format == "tsv" || ((s.Format == "text" || s.Format == "jsonl") && !q.IsPerEdge() && q.Show == nil)
}

func appendNewSteps(dst []byte, names []string, steps []int) []byte {
	dst = append(dst, "   (new: "...)
	if len(steps) == len(names) && len(steps) > 1 {
		return append(dst, "all)"...)
	}
	for _, step := range steps {
		dst = append(textual.AppendName(dst, names[step]), " -> "...)
		dst = append(textual.AppendName(dst, names[(step+1)%len(names)]), ", "...)
	}
	return append(dst[:len(dst)-len(", ")], ')')
}

// appendNewStepsJSON ends the list of vertices, and leaves its own open.
func appendNewStepsJSON(dst []byte, _ []string, steps []int) []byte {
	dst = append(dst, `],"new_steps":[`...)
	for _, step := range steps {
		dst = append(strconv.AppendInt(dst, int64(step), 10), ',')
	}
	return dst[:len(dst)-1]
}

// Cycles runs a query on a graph with the given description, and writes its cycles.
func Cycles(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, style Style) error {
	if err := style.Check(q); err != nil {
		return err
	}
	if style.Format == "json" {
		array := &jsonArray{w: w, empty: "[]\n"}
		style.Format = "jsonl"
		return array.closeAfter(Cycles(ctx, array, g, info, q, style))
	}
	if layout, suffices := style.Lines(q); suffices {
		return g.WriteCycles(ctx, w, q, layout)
	}
	return writeEach(ctx, w, g, info, q, style, g.Cycles(ctx, q))
}

// writeEach writes some cycles of a query, in any format but json.
func writeEach(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, style Style, all iter.Seq2[db.Cycle, error]) error {
	stream := NewStream(style, info, q)
	switch style.Format {
	case "dot", "svg":
		return draw(w, info, q, style.Format, all)
	case "parquet":
		return writeParquet(ctx, w, g, mostHeldRows, stream.declared(), numbered(all, stream.rowsOf))
	}
	return writeTexts(w, stream.AppendHeader(nil), all, stream.Append)
}

// jsonArray turns JSON Lines into an array with an item on each line.
type jsonArray struct {
	w          io.Writer
	empty      string // the text of an array without items
	started    bool
	withinLine bool
	text       []byte
}

func (a *jsonArray) Write(lines []byte) (int, error) {
	a.text = a.text[:0]
	for line := range bytes.Lines(lines) {
		if !a.started {
			a.text = append(a.text, "[\n"...)
		} else if !a.withinLine {
			a.text = append(a.text, ",\n"...)
		}
		item, ended := bytes.CutSuffix(line, []byte("\n"))
		a.text = append(a.text, item...)
		a.started, a.withinLine = true, !ended
	}
	_, err := a.w.Write(a.text)
	return len(lines), err
}

// closeAfter leaves the array open after a failure, so that no reader takes it for whole.
func (a *jsonArray) closeAfter(failure error) error {
	switch {
	case failure != nil:
		return failure
	case a.started:
		return errorOf(io.WriteString(a.w, "\n]\n"))
	}
	return errorOf(io.WriteString(a.w, a.empty))
}
