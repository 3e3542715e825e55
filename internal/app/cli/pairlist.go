package cli

import (
	"bytes"
	"context"
	"io"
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

// listedPairs returns the pairs of a text if it is as lcdb cut writes it: each line has two vertices of the
// graph with a tab between them. Then no name is taken for a header, a comment or a quotation. Any other
// text gives nil, and is left to be read as an edge file.
func listedPairs(ctx context.Context, g *db.Reader, text []byte) (pairs []db.Edge) {
	exists := func(name string) bool {
		for found, err := range g.Vertices(ctx, name) {
			return err == nil && found == name
		}
		return false
	}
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
		from, to, _ := strings.Cut(strings.TrimRight(line, "\r\n"), "\t")
		e := db.Edge{From: vertexOf(from), To: vertexOf(to)}
		if e.From == "" || e.To == "" {
			return nil
		}
		pairs = append(pairs, e)
	}
	return pairs
}
