package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (a *app) defaultGraph() string {
	if a.shell != nil {
		return a.shell.graph
	}
	return "default"
}

// databaseFlags choose a graph in a database.
type databaseFlags struct {
	graph         string
	baselineGraph string
	wait          time.Duration
}

func (a *app) addDatabaseFlags(cmd *cobra.Command) *databaseFlags {
	f := &databaseFlags{wait: 2 * time.Second}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringVar(&f.graph, "graph", a.defaultGraph(), "`NAME` of the graph in the database")
	console.ParsedFlag(cmd, &f.wait, "wait", "D", "how long to wait for another process that is writing (default 2s)",
		func(text string) (time.Duration, error) { return timetext.ParseSpan(text, time.Second) })
	console.SetPurpose(cmd.Flags(), console.ForDatabase, "graph", "wait")
	return f
}

// withDatabase opens a database for the length of a call.
func (a *app) withDatabase(ctx context.Context, path string, f *databaseFlags, options db.Options, use func(*db.DB) error) error {
	if s := a.shell; s != nil {
		if options.Snapshot {
			return withSnapshot(s.database, use)
		}
		if s.tx != nil {
			return errors.New("commit or roll back first")
		}
		return use(s.database)
	}
	if options.TakeTurns { // it waits when it writes
		options.Wait = f.wait
	}
	d, err := db.Open(path, &options)
	// Waiting in short turns lets Ctrl-C through.
	for deadline := time.Now().Add(f.wait); !options.TakeTurns && errors.Is(err, db.ErrInUse) && time.Now().Before(deadline) && ctx.Err() == nil; {
		options.Wait = min(50*time.Millisecond, time.Until(deadline))
		d, err = db.Open(path, &options)
	}
	if errors.Is(err, db.ErrInUse) && ctx.Err() != nil {
		a.Say("%v", err)
		return context.Cause(ctx)
	}
	if err != nil {
		return err
	}
	d.OnUpgrade(func(from, to int) {
		a.Say("note: upgraded %s from format %d to %d; earlier versions of lcdb no longer open it", path, from, to)
	})
	err = use(d)
	if err != nil && !errors.Is(err, console.ErrFound) {
		_ = d.CloseContext(ctx) // the first error says more
		return err
	}
	return cmp.Or(a.excuseUntidy(d.CloseContext(ctx)), err)
}

// excuseUntidy turns a failure that has come after the commit into a note. A status other than 0 would
// have the change made again.
func (a *app) excuseUntidy(err error) error {
	if errors.Is(err, db.ErrUntidy) {
		a.Say("note: %v", err)
		return nil
	}
	return err
}

// How a command opens its database. Those that stay open follow other processes, and take turns with them.
var (
	reading   = db.Options{Snapshot: true}
	writing   = db.Options{MustExist: true}
	following = db.Options{ReadOnly: true}
	sharing   = db.Options{MustExist: true, TakeTurns: true}
)

func withSnapshot(d *db.DB, use func(*db.DB) error) error {
	snapshot, err := d.Snapshot()
	if err != nil {
		return err
	}
	return cmp.Or(use(snapshot), snapshot.Close())
}

// withGraph opens a graph in a database for the length of a call.
func (a *app) withGraph(ctx context.Context, path string, f *databaseFlags, options db.Options, use func(*db.Graph) error) error {
	return a.withDatabase(ctx, path, f, options, func(d *db.DB) error {
		g, err := d.Graph(f.graph)
		if err != nil {
			return err
		}
		return use(g)
	})
}

// sourceFlags are for a command that reads a database or an edge file.
type sourceFlags struct {
	*databaseFlags
	input *inputFlags
}

func (a *app) addSourceFlags(cmd *cobra.Command) sourceFlags {
	f := a.addEdgeSourceFlags(cmd)
	f.input.addVertexFlags(cmd)
	return f
}

// addEdgeSourceFlags is addSourceFlags for a command that takes no table of vertices.
func (a *app) addEdgeSourceFlags(cmd *cobra.Command) sourceFlags {
	return sourceFlags{a.addDatabaseFlags(cmd), addInputFlags(cmd)}
}

// withLastingSource is withSource for a command that stays open. Unless it only reads, it may change a database.
func (a *app) withLastingSource(ctx context.Context, path string, f sourceFlags, readOnly bool, use func(*db.DB) error) error {
	if !isDatabaseFolder(path) {
		f.input.keepAllUnlessTold()
		return a.withSource(ctx, path, f, use)
	}
	if err := f.input.refuseForDatabase(path); err != nil {
		return err
	}
	if readOnly {
		return a.withDatabase(ctx, path, f.databaseFlags, following, use)
	}
	return a.withDatabase(ctx, path, f.databaseFlags, sharing, use)
}

// withSource opens a database, or loads an edge file into one in memory, for the length of a call.
func (a *app) withSource(ctx context.Context, path string, f sourceFlags, use func(*db.DB) error) error {
	_, err := os.Stat(path)
	switch {
	case a.shell != nil:
		if err := f.input.refuseForDatabase(a.shell.path); err != nil {
			return err
		}
		return withSnapshot(a.shell.database, use)
	case path == "-":
	case errors.Is(err, fs.ErrNotExist):
		return cmp.Or(textual.RefuseURL(path), fmt.Errorf("%w or edge file at %s", db.ErrNoDatabase, path))
	case err != nil:
		return err
	case isDatabaseFolder(path):
		if f.input.vertexPaths != nil {
			return f.input.refuseForDatabase(path)
		}
		if name := f.input.firstGiven(); name != "" {
			return console.Usage("--%s says how to read a file, and %s is a database; pass it to 'lcdb load --replace'", name, path)
		}
		return a.withDatabase(ctx, path, f.databaseFlags, within(f.input.queryMemory, reading), use)
	}
	return a.withFile(ctx, path, f.graph, f.input, use)
}

// withFile loads an edge file into a database of its own for the length of a call. That lives in memory, unless
// the file may not fit there.
func (a *app) withFile(ctx context.Context, path, graph string, f *inputFlags, use func(*db.DB) error) (err error) {
	const small, huge = 1 << 20, 2 << 30
	var d *db.DB
	var options db.LoadOptions
	if size := sizeOf([]string{path}); size > huge || (f.queryMemory > 0 && (size > small || path == "-")) {
		scratch, errScratch := os.MkdirTemp("", "lcdb-scratch-")
		if errScratch != nil {
			return fmt.Errorf("the file needs a scratch database; set TMPDIR to a folder with room: %w", errScratch)
		}
		defer os.RemoveAll(scratch) //nolint:errcheck // it only takes space
		options.Memory = f.queryMemory / 2
		d, err = db.Open(scratch, new(within(f.queryMemory, db.Options{})))
	} else {
		d, err = db.OpenMemory()
	}
	if err != nil {
		return err
	}
	if f.keepsOrder {
		f.order = &db.InputOrder{}
		options.Order = f.order
	}
	_, err = a.load(ctx, d, graph, f, []string{path}, &options)
	if err == nil {
		err = use(d)
	}
	return cmp.Or(err, d.Close())
}

// withSourceGraph is withSource for the chosen graph.
func (a *app) withSourceGraph(ctx context.Context, path string, f sourceFlags, use func(*db.Reader, db.Info) error) error {
	return a.withSource(ctx, path, f, func(d *db.DB) error {
		g, info, err := a.describe(d, f.graph)
		if err != nil {
			return err
		}
		return use(g, info)
	})
}

// describe is reader with the graph's description.
func (a *app) describe(d *db.DB, graph string) (g *db.Reader, info db.Info, err error) {
	g, err = a.reader(d, graph)
	if err == nil {
		info, err = g.Info()
	}
	return g, info, err
}

// reader returns a graph, as the shell's open transaction sees it if there is one.
func (a *app) reader(d *db.DB, graph string) (*db.Reader, error) {
	if s := a.shell; s != nil && s.tx != nil && graph == s.graph {
		return &s.tx.Reader, nil
	}
	g, err := d.Graph(graph)
	if err != nil {
		return nil, err
	}
	return &g.Reader, nil
}
