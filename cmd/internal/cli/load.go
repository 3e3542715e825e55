package cli

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"os"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

func (a *app) loadCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "load DB FILE...",
		Short: "Store edge files as a graph",
		Long: `Store edge files as one graph, and make the database if there is none.
If anything fails, the database stays as it was. A FILE of - is standard input.`,
		Example: `  lcdb load web.lcdb edges.txt.gz
  lcdb load bank.lcdb 2024-*.csv --source payer --target payee --time booked --keep reference
  lcdb load bank.lcdb transfers.csv --vertices accounts.csv --currency ccy --rates rates.csv
  go mod graph | lcdb load deps.lcdb - --replace`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	var options db.LoadOptions
	cmd.Flags().BoolVar(&options.Replace, "replace", false, "replace the graph if it exists, and drop its indexes but for those with a log")
	console.ParsedFlag(cmd, &options.Memory, "memory", "SIZE", "memory for reading and sorting edges (default 1GiB)", textual.ParseSize)
	clock := console.AddTimeoutFlag(cmd)
	dryRun := cmd.Flags().Bool("dry-run", false, "read the files and show how they are understood, but store nothing")
	format := "text"
	console.ChoiceFlag(cmd, &format, "format", "form of the report; for that of the files, see --input-format", "text", "json")
	f := a.addSourceFlags(cmd)
	f.input.addRepeatsFlag(cmd)
	var rows db.RowCounts
	options.Counted = func(counted db.RowCounts) { rows = counted }
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		timeout, err := clock.Timeout()
		if err != nil {
			return err
		}
		ctx := a.StartClock(cmd.Context(), timeout)
		if *dryRun && format != "text" {
			return console.Usage("--dry-run reports only as text")
		}
		if *dryRun {
			return a.dryRun(ctx, f.input, args[min(1, len(args)-1):])
		}
		if len(args) == 1 {
			return missingEdgeFile(f.input)
		}
		a.limitHeap(options.Memory)
		began := time.Now()
		undo := undoCreation(args[0])
		var info db.Info
		var errInfo error
		empty := false
		err = a.withDatabase(ctx, args[0], f.databaseFlags, db.Options{}, func(d *db.DB) error {
			g, err := a.load(ctx, d, f.graph, f.input, args[1:], &options)
			empty = len(d.Graphs()) == 0
			if err == nil {
				info, errInfo = g.Info()
			}
			return err
		})
		if err != nil {
			if empty && a.shell == nil {
				undo()
			}
			return console.Unchanged(err)
		}
		if errInfo != nil {
			a.Say("note: the graph is stored, but cannot be described: %v", errInfo)
			return nil //nolint:nilerr // the load has succeeded
		}
		if format == "json" {
			a.reportChanges(format, db.Changes{EdgesAdded: info.Edges, Vertices: info.Vertices, Rows: rows})
			return nil
		}
		a.Say("loaded %s and %s into %s in %v", render.Plural(info.Vertices, "vertex"),
			render.Plural(info.Edges, render.Direction(info.Undirected)+" edge"), args[0], time.Since(began).Round(time.Millisecond))
		if info.Keyed {
			a.Say("%s", render.Rows(rows))
		}
		a.Say("%s", render.Columns(info))
		if len(info.VertexProperties) > 0 {
			a.Say("vertex properties: %s", render.Names(info.VertexProperties))
		}
		return nil
	}
	return cmd
}

func missingEdgeFile(f *inputFlags) error {
	if f.vertexPaths != nil {
		return console.Usage("missing FILE of edges; for a graph that exists, use 'lcdb add DB --vertices FILE'")
	}
	return console.Usage("missing FILE")
}

// undoCreation returns a function that takes away a database made at the path after this call.
func undoCreation(path string) func() {
	entries, err := os.ReadDir(path)
	if len(entries) > 0 || (err != nil && !os.IsNotExist(err)) {
		return func() {}
	}
	var missing []string
	for dir := filepath.Clean(path); ; dir = filepath.Dir(dir) {
		if _, err := os.Lstat(dir); !os.IsNotExist(err) || dir == filepath.Dir(dir) {
			break
		}
		missing = append(missing, dir)
	}
	return func() { // whatever stays is an empty database, which does no harm
		entries, _ := os.ReadDir(path)
		for _, entry := range entries {
			_ = os.RemoveAll(filepath.Join(path, entry.Name()))
		}
		for _, dir := range missing {
			_ = os.Remove(dir)
		}
	}
}

// load reads files into a graph.
func (a *app) load(
	ctx context.Context, d *db.DB, graph string, f *inputFlags, paths []string, options *db.LoadOptions,
) (*db.Graph, error) {
	var guard *memoryGuard
	if f.queryMemory > 0 {
		guard = guardQuery(ctx, f.queryMemory, "reading", "raise it, or store the graph with 'lcdb load' and query the database")
	} else {
		guard = guardLoad(ctx, options.Memory)
	}
	defer guard.stop()
	ctx = guard.ctx
	bar := a.NewBar()
	reader, err := a.newReader(ctx, f, paths, bar)
	if err != nil {
		return nil, err
	}
	if sizeOf(paths) > 1<<20 {
		console.PrepareHeap()
	}
	source := checkedSource{Reader: reader, app: a, guard: guard, repeats: db.Repeats(f.repeats)}
	var old db.Info
	if g, err := d.Graph(graph); err == nil {
		old, _ = g.Info()
		source.replaces = old.Edges > 0 // a graph that cannot be described may still be replaced
	}
	g, err := d.LoadFrom(ctx, graph, source, options)
	bar.Clear()
	if err != nil {
		if !errors.Is(err, db.ErrUnknownOutcome) {
			err = cmp.Or(context.Cause(ctx), err)
		}
		return nil, err
	}
	a.reportSkipped(reader)
	for _, x := range old.Indexes {
		a.Say("note: index %s went with the old graph; 'lcdb index create' builds it anew", textual.Name(x.Name))
	}
	return g, nil
}

// checkedSource tells the guard of memory how reading goes, and keeps a graph from being replaced by the
// output of a program that failed.
type checkedSource struct {
	*edgefile.Reader
	app      *app
	guard    *memoryGuard
	replaces bool
	repeats  db.Repeats
}

func (s checkedSource) Schema() db.Schema {
	schema := s.Reader.Schema()
	schema.Repeats = s.repeats
	return s.app.markIntegers(schema)
}

func (s checkedSource) Edges() iter.Seq2[db.Edge, error] {
	edges := s.guard.watching(s.Reader.Edges())
	if !s.replaces {
		return edges
	}
	return func(yield func(db.Edge, error) bool) {
		empty := true
		for e, err := range edges {
			empty = false
			if !yield(e, err) {
				return
			}
		}
		for range s.Vertices() {
			return
		}
		if empty {
			yield(db.Edge{}, errors.New("the input is empty, so the graph is not replaced; if it should be, drop it first"))
		}
	}
}

// dryRun reads all of the files, so that it finds whatever a load would object to.
func (a *app) dryRun(ctx context.Context, f *inputFlags, paths []string) error {
	const edgesShown = 5
	bar := a.NewBar()
	defer bar.Clear()
	reader, err := a.newReader(ctx, f, paths, bar)
	if err != nil {
		return err
	}
	var first []db.Edge
	for e, err := range reader.Edges() {
		err = cmp.Or(err, context.Cause(ctx))
		if err != nil {
			return err
		}
		if len(first) < edgesShown {
			first = append(first, e)
		}
	}
	bar.Clear()
	a.reportSkipped(reader)
	return render.Understanding(a.Out, reader, first)
}

func sizeOf(paths []string) (size int64) {
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			size += info.Size()
		}
	}
	return size
}

func (a *app) dropCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "drop DB",
		Short:   "Delete a graph and its indexes",
		Example: "  lcdb drop bank.lcdb --graph 2023",
		Args:    console.Arguments("DB"),
	}
	f := a.addDatabaseFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		err := a.withDatabase(cmd.Context(), args[0], f, writing, func(d *db.DB) error { return d.Drop(cmd.Context(), f.graph) })
		if err == nil {
			a.Say("dropped graph %s", textual.Name(f.graph))
		}
		return err
	}
	return cmd
}
