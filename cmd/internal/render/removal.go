package render

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// DryRemoval writes as text or json how many edges and vertices a removal would take, and the first of those edges.
func DryRemoval(ctx context.Context, w io.Writer, format string, g *db.Reader, removal db.Removal) error {
	const edgesShown = 20
	info, err := g.Info()
	if err != nil {
		return err
	}
	var count int64
	first := []json.RawMessage{}
	for e, err := range g.WouldRemove(ctx, removal) {
		if err != nil {
			return err
		}
		count++
		if count <= edgesShown {
			first = append(first, edgefile.AppendJSON(nil, e, info.TimeUnit))
		}
	}
	vertices := slices.Compact(slices.Sorted(slices.Values(removal.Vertices)))
	if format == "json" {
		return textual.WriteJSON(w, changesJSON{IsDry: true, EdgesRemoved: count, Vertices: -int64(len(vertices)), Indexes: []indexChangeJSON{}, FirstEdges: first})
	}
	text := []byte("would remove " + Plural(count, "edge"))
	if len(vertices) > 0 {
		text = append(text, " and "+Plural(len(vertices), "vertex")...)
	}
	for _, e := range first {
		text = fmt.Appendf(text, "\n  %s", e)
	}
	if count > edgesShown {
		text = fmt.Appendf(text, "\n  and %d more", count-edgesShown)
	}
	_, err = w.Write(append(text, '\n'))
	return err
}
