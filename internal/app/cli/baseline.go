package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/query"
)

// readBaseline starts to read the database or the file that --baseline names, while the query reads its own
// graph. The result must be called before the command ends.
func (a *app) readBaseline(ctx context.Context, path string, f sourceFlags, info db.Info) func() (query.Adjacency, error) {
	var adjacency query.Adjacency
	var err error
	read := sync.OnceFunc(func() {
		outside := &app{Console: a.Console} // a baseline is never the shell's own database
		err = outside.withBaseline(ctx, path, f, info, func(g *db.Graph) (err error) {
			adjacency, err = g.Adjacency(ctx)
			return err
		})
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

func (a *app) withBaseline(ctx context.Context, path string, f sourceFlags, info db.Info, use func(*db.Graph) error) error {
	_, err := os.Stat(path)
	switch {
	case path == "-":
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no database or edge file at %s", path)
	case err != nil:
		return err
	case isDatabaseFolder(path):
		return a.withDatabase(ctx, path, f.databaseFlags, reading, func(d *db.DB) error {
			name := f.graph
			if graphs := d.Graphs(); len(graphs) == 1 && !slices.Contains(graphs, name) {
				name = graphs[0]
			}
			g, err := d.Graph(name)
			if err != nil {
				return err
			}
			return use(g)
		})
	}
	return a.withFile(ctx, path, "baseline", f.input.forPairsLike(info), func(d *db.DB) error {
		g, err := d.Graph("baseline")
		if err != nil {
			return err
		}
		return use(g)
	})
}

// forPairsLike returns the flags that read just the pairs of a file, as a graph's own files were read.
func (f *inputFlags) forPairsLike(info db.Info) *inputFlags {
	pairs := *f
	pairs.follow(info)
	pairs.vertexPaths, pairs.VertexID, pairs.Keep, pairs.KeepNamed = nil, "", nil, nil
	pairs.Time, pairs.Amount, pairs.Label = "none", "none", "none"
	pairs.ratesPath, pairs.Currency = "", ""
	pairs.Undirected = info.Undirected
	return &pairs
}

func checkBaseline(source string, options *console.QueryFlags) error {
	if source == "-" && slices.Contains(options.Values["baseline"], "-") {
		return console.Usage("standard input can be read only once; name a file for --baseline")
	}
	return nil
}
