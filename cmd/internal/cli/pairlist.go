package cli

import (
	"bytes"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// readInputFirst reads standard input to its end, so that the command which writes it can close the database
// before this one opens it.
func (a *app) readInputFirst(ctx context.Context) ([]byte, error) {
	text, err := io.ReadAll(a.Input(ctx))
	a.input = bytes.NewReader(text)
	return text, err
}

func (a *app) standardInput(ctx context.Context) io.Reader {
	if a.input != nil {
		return a.input
	}
	return a.Input(ctx)
}

// listedCut returns the pairs or the vertices of a text if it is as lcdb cut writes it: each line has two vertices of
// the graph with a tab between them, or each has one. Then no name is taken for a header, a comment or a quotation.
// Any other text gives nothing, and is left to be read as an edge file.
func listedCut(text []byte, exists func(name string) bool) (pairs []db.Edge, vertices []string) {
	known := map[string]string{}
	vertexOf := func(cell string) string {
		name, ok := known[cell]
		if !ok {
			for _, candidate := range []string{cell, textual.ReadListed(cell)} {
				if candidate != "" && exists(candidate) {
					name = candidate
				}
			}
			known[cell] = name
		}
		return name
	}
	for line := range strings.Lines(string(text)) {
		from, to, isPair := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		switch e := (db.Edge{From: vertexOf(from), To: vertexOf(to)}); {
		case isPair && e.From != "" && e.To != "" && vertices == nil:
			pairs = append(pairs, e)
		case !isPair && e.From != "" && pairs == nil:
			vertices = append(vertices, e.From)
		default:
			return nil, nil
		}
	}
	slices.Sort(vertices)
	return pairs, slices.Compact(vertices)
}
