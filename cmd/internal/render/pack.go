package render

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// PackingForms describes the result of [Packed].
var PackingForms = column.Forms{JSON: packingResult(nil).Type("Packing"), Line: CycleForms.Line, Tables: CycleForms.Tables}

func packingResult(cycles *Stream) *column.Result[db.Packed] {
	appendCycle := func(dst []byte, c db.Cycle) []byte { return bytes.TrimSuffix(cycles.Append(dst, c), []byte("\n")) }
	return column.Declare(
		column.Member("value", column.Number, "What its cycles are worth", func(p *db.Packed) string { return p.Value }),
		column.Member("upper_bound", column.Number, "No packing is worth more", func(p *db.Packed) string { return p.UpperBound }),
		column.Nested("cycles", column.ListOf(CycleForms.Line), "", func(dst []byte, p *db.Packed) []byte {
			return append(appendJoined(append(dst, '['), p.Cycles, ",", appendCycle), ']')
		}),
	)
}

// Packed writes the cycles of a packing. Only text and json also say what it is worth.
func Packed(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, style Style, packed db.Packed) error {
	if style.Format != "json" {
		err := writeEach(ctx, w, g, info, q, style, listed(packed.Cycles))
		if errors.Is(err, errTooManyToDraw) { // whose cure is a limit, which a packing does not take
			return message.New("%w: the packing is too large to draw: a picture holds %d cycles, %d vertices and %d edges; choose another format, or narrow the query with %v",
				query.ErrInvalid, mostCyclesDrawn, mostVerticesDrawn, mostArrowsDrawn, message.Rule("Where"))
		}
		if err != nil || style.Format != "text" {
			return err
		}
		_, err = fmt.Fprintln(w, Worth(packed))
		return err
	}
	result := packingResult(NewStream(Style{Format: "jsonl"}, info, q))
	return errorOf(w.Write(append(result.AppendJSON(nil, &packed), '\n')))
}

// Worth says what a packing is worth, and how near to the best that is.
func Worth(packed db.Packed) string {
	text := fmt.Sprintf("a packing of %s, of value %s; ", Plural(len(packed.Cycles), "cycle"), packed.Value)
	if packed.Value == packed.UpperBound {
		return text + "no packing is better"
	}
	return text + "upper bound: no packing has more than " + packed.UpperBound
}
