package cli

import (
	"context"
	"errors"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/console"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/query"
)

// changeFlags are those that add and remove share.
type changeFlags struct {
	sourceFlags
	pairs  []*query.Pair
	at     string
	format string
}

func (a *app) addChangeFlags(cmd *cobra.Command, atUsage string) *changeFlags {
	f := &changeFlags{format: "text"}
	console.ParsedFlag(cmd, &f.pairs, "edge", "U,V", "an edge from U to V (repeatable)", func(text string) ([]*query.Pair, error) {
		pair, err := params.Pair(text)
		return append(f.pairs, pair), err
	})
	cmd.Flags().StringVar(&f.at, "at", "", atUsage)
	console.ChoiceFlag(cmd, &f.format, "format", "form of the report", "text", "json")
	f.sourceFlags = a.addSourceFlags(cmd)
	return f
}

func parseTime(flag, text string, info db.Info) (t time.Time, err error) {
	if text != "" {
		if t, err = edgefile.ParseTime(text, params.TimeUnit(info)); err != nil {
			return t, console.Usage("--%s: %w", flag, err)
		}
	}
	return t, nil
}

// edges returns the edges given by --edge and in the files, and the reader of the files.
// Within the shell's transaction it reads them all first, so that a bad row changes nothing.
func (a *app) edges(ctx context.Context, f *changeFlags, like db.Edge, paths []string, info db.Info) (iter.Seq2[db.Edge, error], *edgefile.Reader, error) {
	f.input.follow(info)
	reader, err := a.newReader(ctx, f.input, paths, nil)
	if err == nil {
		like.Time, err = parseTime("at", f.at, info)
	}
	var given []db.Edge
	for _, pair := range f.pairs {
		like.From, like.To = pair.From, pair.To
		given = append(given, like)
	}
	var rest iter.Seq2[db.Edge, error] = func(func(db.Edge, error) bool) {}
	if err != nil {
		return nil, nil, err
	} else if a.shell == nil || a.shell.tx == nil {
		rest = reader.Edges()
	} else {
		for e, err := range reader.Edges() {
			if err != nil {
				return nil, nil, err
			}
			given = append(given, e)
		}
	}
	return func(yield func(db.Edge, error) bool) {
		for _, e := range given {
			if !yield(e, nil) {
				return
			}
		}
		rest(yield)
	}, reader, nil
}

// changing runs change in the shell's open transaction, or else in one of its own, and reports on it.
func (a *app) changing(ctx context.Context, path string, f *changeFlags, change func(*db.Tx, db.Info) error) error {
	if len(f.pairs) == 0 && f.at != "" {
		return console.Usage("--at needs --edge")
	}
	if s := a.shell; s != nil && s.tx != nil && f.graph == s.graph {
		before, err := s.tx.Info()
		if err == nil {
			err = change(s.tx, before)
		}
		if after, _ := s.tx.Info(); err == nil || after.Edges != before.Edges {
			gain := after.Edges - before.Edges
			changes := db.Changes{EdgesAdded: max(0, gain), EdgesRemoved: max(0, -gain), Vertices: after.Vertices - before.Vertices}
			return errors.Join(err, render.Changes(a.Out, f.format, changes))
		}
		return err
	}
	return a.withGraph(ctx, path, f.databaseFlags, writing, func(g *db.Graph) error {
		tx, err := g.Begin(ctx)
		if err != nil {
			return err
		}
		defer tx.Rollback()
		info, err := tx.Info()
		if err == nil {
			err = change(tx, info)
		}
		if err != nil {
			return err
		}
		changes, err := tx.Commit()
		if err != nil {
			return err
		}
		return render.Changes(a.Out, f.format, changes)
	})
}

func (a *app) addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add DB [FILE...]",
		Short: "Add edges",
		Long: `Add edges from files or flags, all or none, and update every index.
With --reject-cycles, change nothing if they would close a cycle, and show that cycle.`,
		Example: `  lcdb add bank.lcdb today.csv
  lcdb add bank.lcdb --edge alice,bob --at 2024-05-31T14:00:00Z --edge-amount 950
  lcdb add deps.lcdb --edge billing,web --reject-cycles -k all`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	reject := cmd.Flags().Bool("reject-cycles", false, "exit with status 4 if the edges close a cycle of the query")
	options := console.AddQueryFlags(cmd, "sort", "limit", "shard", "no-index", "memory")
	var like db.Edge
	cmd.Flags().StringVar(&like.Amount, "edge-amount", "", "amount `X` of the edges given by --edge")
	cmd.Flags().StringVar(&like.Label, "edge-label", "", "label `L` of the edges given by --edge")
	f := a.addChangeFlags(cmd, "time `T` of the edges given by --edge")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		ctx, cancel := cmd.Context(), func() {}
		switch {
		case len(args) == 1 && len(f.pairs) == 0:
			return console.Usage("give a FILE or --edge U,V")
		case *reject && a.shell != nil && a.shell.tx != nil:
			return console.Usage("--reject-cycles needs a transaction of its own; commit or roll back first")
		case *reject:
			if ctx, cancel, err = options.Begin(ctx); err != nil {
				return err
			}
		case len(options.Values) > 0:
			return console.Usage("-k and the rules need --reject-cycles (for a file's labels, use --label-column)")
		}
		defer cancel()
		return a.changing(ctx, args[0], f, func(tx *db.Tx, info db.Info) error {
			if err := a.addEdges(ctx, tx, f, like, args[1:], info); err != nil || !*reject {
				return err
			}
			return a.rejectCycles(ctx, tx, options, f.format)
		})
	}
	return cmd
}

func (a *app) addEdges(ctx context.Context, tx *db.Tx, f *changeFlags, like db.Edge, paths []string, info db.Info) error {
	edges, reader, err := a.edges(ctx, f, like, paths, info)
	if err != nil {
		return err
	}
	for e, err := range edges {
		if err == nil {
			err = tx.Add(e)
		}
		if err != nil {
			return err
		}
	}
	for name := range reader.Vertices() {
		if err := tx.AddVertex(name); err != nil {
			return err
		}
	}
	schema := reader.Schema()
	if schema.Undirected && !info.Undirected {
		return errors.New("the edges are undirected and the graph is directed; load them as a graph of their own")
	}
	if _, err := strconv.ParseFloat(f.at, 64); err == nil && schema.Columns["time"] == "" {
		schema.TimeUnit = time.Second
	}
	a.reportSkipped(reader)
	return tx.Describe(schema)
}

func (a *app) rejectCycles(ctx context.Context, tx *db.Tx, options *console.QueryFlags, format string) error {
	info, err := tx.Info()
	if err != nil {
		return err
	}
	request, err := options.Request(params.TimeUnit(info))
	if err != nil {
		return err
	}
	stream := render.NewStream(render.Style{Format: strings.Replace(format, "json", "jsonl", 1)}, info, request.Query)
	for c, err := range tx.Made(ctx, request.Query) {
		if err != nil {
			return err
		}
		a.Say("nothing was added, because it would close this cycle:")
		_, _ = a.Out.Write(stream.Append(nil, c)) // the refusal matters more than a failure to show it
		return console.ErrFound
	}
	return nil
}

func (a *app) removeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove DB [FILE...]",
		Short: "Remove edges or vertices",
		Long: `Remove edges or vertices, all or none, and update every index.
An edge stands for all parallel edges of its pair, or if it has a time, for those at that time.`,
		Example: `  lcdb remove bank.lcdb --edge alice,bob --at 2024-05-31T14:00:00Z
  lcdb remove bank.lcdb --vertex mallory
  lcdb remove bank.lcdb --before 2024-01-01`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	vertices := cmd.Flags().StringArray("vertex", nil, "vertex `V`, with its edges (repeatable)")
	before := cmd.Flags().String("before", "", "every edge before time `T`")
	f := a.addChangeFlags(cmd, "only the edges at time `T` of those given by --edge")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 && len(f.pairs)+len(*vertices)+len(*before) == 0 {
			return console.Usage("give a FILE, --edge U,V, --vertex V or --before T")
		}
		return a.changing(cmd.Context(), args[0], f, func(tx *db.Tx, info db.Info) error {
			horizon, err := parseTime("before", *before, info)
			if err != nil {
				return err
			} else if *before+f.at != "" && info.WithTime == 0 && info.Edges > 0 && info.Columns["time"] == "" {
				return errors.New("the edges have no times; load the graph with --time COL")
			}
			err = a.removeEdges(cmd.Context(), tx, f, args[1:], info)
			for i := 0; i < len(*vertices) && err == nil; i++ {
				_, err = tx.RemoveVertex((*vertices)[i])
			}
			if err == nil && *before != "" {
				_, err = tx.RemoveBefore(horizon)
			}
			return err
		})
	}
	return cmd
}

// removeEdges insists that the vertices given by flags exist. A file's rows need not match anything.
func (a *app) removeEdges(ctx context.Context, tx *db.Tx, f *changeFlags, paths []string, info db.Info) error {
	edges, reader, err := a.edges(ctx, f, db.Edge{}, paths, info)
	if err != nil {
		return err
	}
	seen, unmatched := 0, 0
	for e, err := range edges {
		removed := 0
		if err == nil {
			removed, err = tx.Remove(e)
		}
		if seen++; err != nil && (seen <= len(f.pairs) || !errors.Is(err, db.ErrNoVertex)) {
			return err
		} else if removed == 0 {
			unmatched++
		}
	}
	if a.reportSkipped(reader); unmatched > 0 {
		a.Say("note: %s matched none in the graph, or only what was removed already", render.Plural(unmatched, "given edge"))
	}
	return nil
}
