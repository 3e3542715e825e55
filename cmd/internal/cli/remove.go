package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

func (a *app) removeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove DB [FILE...]",
		Short: "Remove edges or vertices",
		Long: `Remove edges or vertices, all or none, and update every index.
A row or an --edge removes the edges that match everything that it gives: ends, time, amount, label and
properties. In a graph with a key, a file needs only the key's column. Otherwise, in a file with a column
of times, every row needs one. What lcdb cut writes as tsv is read exactly, whether it lists pairs or vertices.`,
		Example: `  lcdb remove bank.lcdb --edge alice,bob --at 2024-05-31T14:00:00Z
  lcdb remove bank.lcdb --edge-key T1042
  lcdb remove bank.lcdb --where 'amount < 1' --dry-run
  lcdb remove bank.lcdb --vertex mallory
  lcdb remove bank.lcdb --before 2024-01-01`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	r := &remover{app: a}
	cmd.Flags().StringArrayVar(&r.vertices, "vertex", nil, "vertex `V`, with its edges (repeatable)")
	console.ParsedFlag(cmd, &r.before, "before", "T", "every edge before time T", filled)
	console.ParsedFlag(cmd, &r.keys, "edge-key", "KEY", "the edge that has KEY (repeatable)", appendingFilled(&r.keys))
	console.ParsedFlag(cmd, &r.where, "where", "EXPR", "every edge for which EXPR holds (repeatable: all must hold)", appendingFilled(&r.where))
	dryRun := cmd.Flags().Bool("dry-run", false, "say what would go, and change nothing")
	options := console.AddTimeoutFlag(cmd)
	r.changeFlags = a.addChangeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		r.paths = args[1:]
		timeout, err := options.Timeout()
		if err := cmp.Or(r.checkChoice(), err, r.check()); err != nil {
			return err
		}
		ctx := a.StartClock(cmd.Context(), timeout)
		if r.before != "" {
			console.PrepareHeap()
		}
		if slices.Contains(r.paths, "-") && a.shell == nil {
			r.piped, err = a.readInputFirst(ctx)
			if err != nil {
				return console.Unchanged(err)
			}
		}
		if *dryRun {
			return a.withDatabase(ctx, args[0], r.databaseFlags, reading, func(d *db.DB) error { return r.preview(ctx, d) })
		}
		return a.changing(ctx, args[0], r.changeFlags, func(tx *db.Tx, info db.Info) error { return r.remove(ctx, tx, info) })
	}
	return cmd
}

// appendingFilled parses the values of a repeatable flag.
func appendingFilled(list *[]string) func(string) ([]string, error) {
	return func(text string) ([]string, error) {
		text, err := filled(text)
		return append(*list, text), err
	}
}

// remover is one run of remove.
type remover struct {
	*changeFlags
	app                          *app
	paths, vertices, keys, where []string
	before                       string
	piped                        []byte
}

// checkChoice refuses flags that seem to narrow each other, and would each remove edges of their own.
func (r *remover) checkChoice() error {
	switch others := len(r.paths) + len(r.pairs) + len(r.vertices) + len(r.keys) + len(r.before); {
	case others+len(r.where) == 0:
		return console.Usage("give a FILE, --edge U,V, --vertex V or --before T, or --edge-key KEY or --where EXPR")
	case others > 0 && r.where != nil:
		return console.Usage("--where goes alone; put all conditions into it, as in --where 'from == \"alice\" and amount < 10'")
	case r.keys != nil && r.pairs != nil:
		return console.Usage("--edge-key names an edge by itself; leave out --edge")
	}
	return nil
}

// gather returns all that is to go. The removal's Edges are those of the flags, without the rows of the files.
func (r *remover) gather(ctx context.Context, g *db.Reader, info db.Info) (removal db.Removal, rows *fileRows, err error) {
	if r.before+r.at != "" && info.WithTime == 0 && info.Edges > 0 && info.Columns["time"] == "" {
		return removal, nil, errors.New("the edges have no times; load the graph with --time COL")
	}
	if r.before != "" {
		removal.Before, err = precheck.Horizon(ctx, g, info, r.before)
		if err != nil {
			return removal, nil, cmp.Or(context.Cause(ctx), console.Usage("--before: %w", err))
		}
	}
	removal.Vertices, removal.Where = r.vertices, r.where
	removal.Edges, err = r.givenEdges(info)
	for _, key := range r.keys {
		removal.Edges = append(removal.Edges, db.Edge{Key: key})
	}
	if err == nil {
		rows, err = r.readFiles(ctx, g, info, &removal)
	}
	return removal, rows, err
}

// readFiles returns the rows of the files, and adds to the removal the vertices of a cut.
func (r *remover) readFiles(ctx context.Context, g *db.Reader, info db.Info, removal *db.Removal) (*fileRows, error) {
	r.input.RequireTime, r.input.Removal = info.WithTime > 0, true
	if r.input.HasVertex == nil {
		r.input.trustNamesOf(ctx, g)
	}
	var pairs []db.Edge
	var vertices []string
	if len(r.paths) == 1 && r.input.firstGiven() == "" {
		if r.paths[0] != "-" {
			r.piped = smallFile(r.paths[0])
		}
		pairs, vertices = listedCut(r.piped, r.input.HasVertex)
	}
	if pairs == nil && vertices == nil {
		return r.app.readRows(ctx, r.changeFlags, r.paths, info, nil)
	}
	removal.Vertices = slices.Concat(vertices, removal.Vertices)
	return &fileRows{Reader: edgefile.NewReader(edgefile.Options{}), isHeld: true, held: pairs}, nil
}

func (r *remover) preview(ctx context.Context, d *db.DB) error {
	g, info, err := r.app.describe(d, r.graph)
	if err != nil {
		return err
	}
	removal, rows, err := r.gather(ctx, g, info)
	if err != nil {
		return err
	}
	for e, err := range rows.Edges() {
		if err := cmp.Or(err, context.Cause(ctx)); err != nil {
			return err
		}
		removal.Edges = append(removal.Edges, e)
	}
	r.app.reportSkipped(rows.Reader)
	if err := checkDirection(rows.Schema(), info); err != nil {
		return err
	}
	return render.DryRemoval(ctx, r.app.Out, r.format, g, removal)
}

func (r *remover) remove(ctx context.Context, tx *db.Tx, info db.Info) error {
	removal, rows, err := r.gather(ctx, &tx.Reader, info)
	if err == nil {
		err = r.removeEdges(tx, removal.Edges, rows)
	}
	if err == nil {
		err = checkDirection(rows.Schema(), info)
	}
	gone := map[string]bool{}
	for _, name := range removal.Vertices {
		if err == nil && !gone[name] {
			_, err = tx.RemoveVertex(name)
		}
		gone[name] = true
	}
	if err == nil && r.before != "" {
		_, err = tx.RemoveBefore(removal.Before)
	}
	if err == nil && r.where != nil {
		_, err = tx.RemoveWhere(r.where...)
	}
	return err
}

// removeEdges insists that the vertices given by flags exist. A file's rows need not match anything.
func (r *remover) removeEdges(tx *db.Tx, given []db.Edge, rows *fileRows) error {
	unmatched := 0
	remove := func(e db.Edge) error {
		removed, err := tx.Remove(e)
		if removed == 0 {
			unmatched++
		}
		return err
	}
	for _, e := range given {
		if err := remove(e); err != nil {
			return err
		}
	}
	for e, err := range rows.Edges() {
		if err == nil {
			err = remove(e)
		}
		if err != nil && !errors.Is(err, db.ErrNoVertex) {
			return err
		}
	}
	r.app.reportSkipped(rows.Reader)
	if unmatched > 0 {
		r.app.Say("note: %s matched none in the graph, or only what was removed already", render.Plural(unmatched, "given edge"))
	}
	return nil
}

// smallFile returns what a regular file holds, or nil if it is large or cannot be read.
func smallFile(path string) []byte {
	const largest = 64 << 20
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > largest {
		return nil
	}
	text, _ := os.ReadFile(path) // the reader of edge files will report it
	return text
}
