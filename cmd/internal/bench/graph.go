package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

// graph is one input in the forms that the contenders take.
type graph struct {
	name     string
	database *db.DB
	stored   *db.Graph
	// The graph numbered as its vertices first appear, and by falling degree.
	asGiven, byDegree *cycles.Graph
	// scratch is a folder that holds edges.csv, the distinct edges of byDegree.
	scratch string
}

func readGraph(path string) (g *graph, err error) {
	g = &graph{}
	g.name, _, _ = strings.Cut(filepath.Base(path), ".")
	ids := map[string]uint32{}
	id := func(name string) uint32 {
		if _, ok := ids[name]; !ok {
			ids[strings.Clone(name)] = uint32(len(ids))
		}
		return ids[name]
	}
	var edges []cycles.Edge
	options := edgefile.Options{SkipBadRows: true}
	reader := edgefile.NewReader(options, edgefile.File(path))
	for e, err := range reader.Edges() {
		if err != nil {
			return nil, err
		}
		edges = append(edges, cycles.Edge{From: id(e.From), To: id(e.To)})
	}
	if reader.Schema().Undirected {
		return nil, fmt.Errorf("%s is undirected", path)
	}
	g.asGiven = cycles.NewGraph(len(ids), edges)
	rank := cycles.RankByDegree(len(ids), edges)
	for i, e := range edges {
		edges[i] = cycles.Edge{From: rank[e.From], To: rank[e.To]}
	}
	g.byDegree = cycles.NewGraph(len(ids), edges)

	g.scratch, err = os.MkdirTemp("", "lcdb-bench-")
	if err != nil {
		return nil, err
	}
	g.database, err = db.Open(filepath.Join(g.scratch, "db"), nil)
	if err != nil {
		return nil, err
	}
	ctx := context.Background()
	g.stored, err = g.database.LoadFrom(ctx, "g", edgefile.NewReader(options, edgefile.File(path)), nil)
	if err == nil {
		_, err = g.stored.Count(ctx, query.Query{MaxLength: 1}) // reads the graph into memory, as the others have it
	}
	if err := errors.Join(err, g.writeEdges()); err != nil {
		return nil, errors.Join(err, g.close())
	}
	return g, nil
}

func (g *graph) edgesPath() string { return filepath.Join(g.scratch, "edges.csv") }

func (g *graph) writeEdges() error {
	var text []byte
	for u := range uint32(g.byDegree.Vertices()) {
		for _, v := range g.byDegree.Out(u) {
			text = fmt.Appendf(text, "%d,%d\n", u, v)
		}
	}
	return os.WriteFile(g.edgesPath(), text, 0o600)
}

func (g *graph) close() error { return errors.Join(g.database.Close(), os.RemoveAll(g.scratch)) }
