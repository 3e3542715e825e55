package render

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Packed writes the cycles of a packing. Only text and json also say what it is worth.
func Packed(ctx context.Context, w io.Writer, g *db.Reader, info db.Info, q query.Query, style Style, packed db.Packed) error {
	all := func(yield func(db.Cycle, error) bool) {
		for _, c := range packed.Cycles {
			if !yield(c, nil) {
				return
			}
		}
	}
	if style.Format != "json" {
		err := writeEach(ctx, w, g, info, q, style, all)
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
	text := fmt.Appendf(nil, `{"value":%s,"upper_bound":%s,"cycles":[`, packed.Value, packed.UpperBound)
	stream := NewStream(Style{Format: "jsonl"}, info, q)
	for i, c := range packed.Cycles {
		if i > 0 {
			text = append(text, ',')
		}
		text = bytes.TrimSuffix(stream.Append(text, c), []byte("\n"))
	}
	_, err := w.Write(append(text, "]}\n"...))
	return err
}

// Worth says what a packing is worth, and how near to the best that is.
func Worth(packed db.Packed) string {
	text := fmt.Sprintf("a packing of %s, of value %s; ", Plural(len(packed.Cycles), "cycle"), packed.Value)
	if packed.Value == packed.UpperBound {
		return text + "no packing is better"
	}
	return text + "upper bound: no packing has more than " + packed.UpperBound
}
