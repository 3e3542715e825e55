package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// readBaseline starts to read the database or the file that --baseline names, while the query reads its own
// graph. The result must be called before the command ends.
func (a *app) readBaseline(ctx context.Context, q query.Query, f sourceFlags, info db.Info) func() (query.Adjacency, error) {
	var adjacency query.Adjacency
	var err error
	outside := &app{Console: a.Console} // a baseline is never the shell's own database
	readWith := func(flags *inputFlags, isFiltered bool) error {
		return outside.withBaseline(ctx, q.Baseline, sourceFlags{f.databaseFlags, flags}, func(g *db.Graph) (err error) {
			asked := q
			asked.FilterBaseline = isFiltered
			adjacency, err = g.Adjacency(ctx, asked)
			return err
		})
	}
	read := sync.OnceFunc(func() {
		// Unless it is asked for, filtering serves only a notice, and the baseline need not have the attributes.
		_, isFiltered := q.EdgeFilters()
		isFiltered = isFiltered && (q.FilterBaseline || (q.Baseline != "-" && q.Memory == 0))
		if isFiltered {
			err = readWith(f.input.forEdgesLike(info), true)
		}
		if !isFiltered || (err != nil && !q.FilterBaseline) {
			err = readWith(f.input.forPairsLike(info), false)
		}
		if err == nil && !hasPairs(adjacency) {
			a.Say("note: the baseline has no edges, so every cycle is new")
		}
	})
	if f.input.queryMemory == 0 { // under a bound it waits until the query is known to fit
		go read()
	}
	return func() (query.Adjacency, error) {
		read()
		if err != nil {
			return adjacency, fmt.Errorf("--baseline: %w", err)
		}
		return adjacency, nil
	}
}

func (a *app) withBaseline(ctx context.Context, path string, f sourceFlags, use func(*db.Graph) error) error {
	useChosen := func(d *db.DB) error {
		name := cmp.Or(f.baselineGraph, f.graph)
		if graphs := d.Graphs(); len(graphs) == 1 && f.baselineGraph == "" {
			name = graphs[0]
		}
		g, err := d.Graph(name)
		if err != nil {
			return err
		}
		return use(g)
	}
	_, err := os.Stat(path)
	switch {
	case path == "-":
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no database or edge file at %s", path)
	case err != nil:
		return err
	case isDatabaseFolder(path):
		return a.withDatabase(ctx, path, f.databaseFlags, reading, useChosen)
	}
	if f.baselineGraph != "" && f.baselineGraph != f.graph {
		return console.Usage("--baseline-graph goes with a database, and %s is an edge file", path)
	}
	return a.withFile(ctx, path, f.graph, f.input, useChosen)
}

func hasPairs(a query.Adjacency) bool {
	for v := range a.Names {
		if len(a.Successors(uint32(v))) > 0 {
			return true
		}
	}
	return false
}

// forEdgesLike returns the flags that read a file as a graph's own files were read.
func (f *inputFlags) forEdgesLike(info db.Info) *inputFlags {
	edges := *f
	edges.follow(info)
	edges.Undirected = info.Undirected
	edges.vertexPaths = slices.DeleteFunc(slices.Clone(f.vertexPaths), func(path string) bool { return path == "-" })
	if edges.ratesPath == "-" { // the graph remembers them
		edges.ratesPath = ""
	}
	return &edges
}

// forPairsLike returns the flags that read just the pairs of a file, as a graph's own files were read.
func (f *inputFlags) forPairsLike(info db.Info) *inputFlags {
	pairs := *f
	pairs.follow(info)
	pairs.vertexPaths, pairs.VertexID, pairs.Keep, pairs.KeepNamed = nil, "", nil, nil
	pairs.Time, pairs.Amount, pairs.Label, pairs.Key = "none", "none", "none", "none"
	pairs.ratesPath, pairs.Currency = "", ""
	pairs.Undirected = info.Undirected
	return &pairs
}

func checkBaseline(source string, options *console.QueryFlags, graph string) error {
	if graph != "" && options.Values["baseline"] == nil {
		return console.Usage("--baseline-graph needs --baseline, with the database that holds the graph")
	}
	if source == "-" && slices.Contains(options.Values["baseline"], "-") {
		return console.Usage("standard input can be read only once; name a file for --baseline")
	}
	return nil
}
