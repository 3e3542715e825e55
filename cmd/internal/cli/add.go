package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

func (a *app) addCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "add DB [FILE...]",
		Short: "Add edges, and set properties of vertices",
		Long: `Add edges and set properties of vertices, from files or flags, all or none, and update every index.
A row replaces the edge that has its key. Without keys, add stops at a row that an earlier command has stored.
An empty value takes a property away.
With --reject-cycles, change nothing if they would close a cycle, and show that cycle.`,
		Example: `  lcdb add bank.lcdb today.csv
  lcdb add bank.lcdb --edge alice,bob --at 2024-05-31T14:00:00Z --edge-amount 950
  lcdb add deps.lcdb --edge billing,web --reject-cycles -k all
  lcdb add bank.lcdb --vertices accounts.csv
  lcdb add bank.lcdb --vertex alice --set risk=9 --set note=`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	reject := cmd.Flags().Bool("reject-cycles", false, "exit with status 4 if the edges close a cycle of the query")
	options := console.AddQueryFlags(cmd, "sort", "limit", "shard", "no-index", "memory", "baseline", "filter-baseline", "from", "to")
	var memory int64
	console.ParsedFlag(cmd, &memory, "memory", "SIZE", "memory for reading and sorting edges (default 1GiB)", textual.ParseSize)
	vertices := addSetFlags(cmd)
	f := a.addChangeFlags(cmd)
	console.ParsedFlag(cmd, &f.like.Key, "edge-key", "KEY", "KEY of the edge given by --edge, which replaces the edge that has it", filled)
	f.input.addVertexFlags(cmd)
	f.input.addRepeatsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		timeout, err := options.Timeout()
		switch err = cmp.Or(err, f.check()); {
		case err != nil:
			return err
		case len(vertices.names) == 0 && len(vertices.properties) > 0:
			return console.Usage("--set needs --vertex V")
		case len(args) == 1 && len(f.pairs)+len(vertices.names)+len(f.input.vertexPaths) == 0:
			return console.Usage("give a FILE or --edge U,V, or --vertices FILE or --vertex V")
		case len(f.pairs) != 1 && f.like.Key != "":
			return console.Usage("--edge-key needs exactly one --edge")
		case *reject && a.shell != nil && a.shell.tx != nil:
			return console.Usage("--reject-cycles needs a transaction of its own; commit or roll back first")
		case *reject:
			if _, err := options.Check(); err != nil {
				return err
			}
			f.input.readFor(options)
		case options.HasRules():
			return console.Usage("-k and the rules need --reject-cycles (for a file's labels, use --label-column)")
		}
		ctx := a.StartClock(cmd.Context(), timeout)
		a.limitHeap(memory)
		if sizeOf(args[1:]) > 1<<20 || slices.Contains(args[1:], "-") {
			console.PrepareHeap()
		}
		if err := a.makeGraphForPython(ctx, f.input.Undirected); err != nil {
			return err
		}
		return a.changing(ctx, args[0], f, func(tx *db.Tx, info db.Info) error {
			tx.LimitMemory(memory)
			var rules command.Request
			if *reject {
				rules, err = options.Request(command.TimeUnit(info))
				if err != nil {
					return err
				}
			}
			guard := guardLoad(ctx, memory)
			defer guard.stop()
			if err := a.addInput(guard, tx, f, args[1:], &rules.Query); err != nil {
				return cmp.Or(context.Cause(guard.ctx), err)
			}
			if err := vertices.set(tx); err != nil || !*reject {
				return err
			}
			return a.rejectCycles(ctx, tx, options, f.format)
		})
	}
	return cmd
}

// addInput adds the edges, and what the files say about vertices. Properties come last, when nothing
// can be refused any more: the shell could not tell that a failed command had set some.
func (a *app) addInput(guard *memoryGuard, tx *db.Tx, f *changeFlags, paths []string, rules *query.Query) error {
	info, err := tx.Info()
	if err != nil {
		return err
	}
	bar := a.NewBar()
	defer bar.Clear()
	delivery := f.input.newDelivery()
	rows, err := a.readRows(guard.ctx, f, paths, info, bar)
	if err != nil {
		return err
	}
	given, err := f.givenEdges(info)
	if err != nil {
		return err
	}
	if f.like.Key != "" && info.Columns["key"] == db.KeyOfEnds {
		return console.Usage("the graph's key is %s, so an edge takes no --edge-key", db.KeyOfEnds)
	}
	reader := rows.Reader
	if err := addEdges(guard, tx, rows, delivery, given, rules); err != nil {
		return err
	}
	for name := range reader.Vertices() {
		if err := tx.AddVertex(name); err != nil {
			return err
		}
	}
	schema := reader.Schema()
	schema.Repeats = db.Repeats(f.input.repeats)
	if info.Vertices == 0 {
		schema = a.markIntegers(schema)
	}
	if err := checkDirection(schema, info); err != nil {
		return err
	}
	firstTimes := info.WithTime == 0 && schema.TimesAreUndecided()
	if _, err := strconv.ParseFloat(f.at, 64); err == nil && firstTimes {
		schema.TimeUnit = time.Second
	}
	bar.Clear()
	a.reportSkipped(reader)
	if err := tx.Describe(schema); err != nil {
		return err
	}
	return a.setVertices(tx, reader, f.input.vertexPaths != nil)
}

// addEdges adds the rows of the files, and then the edges that flags give, which are never repeats.
func addEdges(guard *memoryGuard, tx *db.Tx, rows *fileRows, delivery *db.Delivery, given []db.Edge, rules *query.Query) error {
	judgeable := func(e *db.Edge) error {
		if rules.MaxLength == 0 { // there is no query
			return nil
		}
		return precheck.Judgeable(rules, e)
	}
	if len(rows.held) > 0 {
		if at, err := delivery.Check(tx, rows.held); err != nil {
			return explainRow(err, rows.places[at])
		}
	}
	for e, err := range guard.watching(rows.Edges()) {
		if err == nil {
			err = judgeable(&e)
		}
		if err != nil {
			return err
		}
		if err := delivery.Add(tx, e); err != nil {
			return explainRow(err, rows.Place())
		}
	}
	for _, e := range given {
		err := judgeable(&e)
		if err == nil {
			err = tx.Add(e)
		}
		if errors.Is(err, db.ErrNoKey) {
			return fmt.Errorf("%w; pass --edge-key", err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

// explainRow adds the place and the cure to the refusal of a file's row.
func explainRow(err error, place edgefile.Place) error {
	if errors.Is(err, db.ErrNoKey) {
		return fmt.Errorf("%v: %w; pass --key COL", place, err)
	}
	return explainRepeat(err, place)
}

func checkDirection(edges db.Schema, graph db.Info) error {
	if edges.Undirected && !graph.Undirected {
		return errors.New("the edges are undirected and the graph is directed; load them as a graph of their own")
	}
	return nil
}

func (a *app) rejectCycles(ctx context.Context, tx *db.Tx, options *console.QueryFlags, format string) error {
	info, err := tx.Info()
	if err != nil {
		return err
	}
	request, err := a.ReadQuery(ctx, options, &tx.Reader, info)
	if err != nil {
		return err
	}
	c, err := precheck.MadeCycle(ctx, tx, request.Query)
	if err != nil || c == nil {
		return err
	}
	a.tellPythonOf(info)
	a.Say("nothing was added, because it would close this cycle:")
	stream := render.NewStream(render.Style{Format: strings.Replace(format, "json", "jsonl", 1)}, info, request.Query)
	_, _ = a.Out.Write(stream.Append(nil, *c)) // the refusal matters more than a failure to show it
	return console.ErrFound
}
