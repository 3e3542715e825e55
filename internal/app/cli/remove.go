package cli

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"os"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/precheck"
	"github.com/lcdb-go/lcdb/internal/app/render"
)

func (a *app) removeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove DB [FILE...]",
		Short: "Remove edges or vertices",
		Long: `Remove edges or vertices, all or none, and update every index.
An edge stands for all parallel edges of its pair, or if it has a time, for those at that time.
In a file with a column of times, every row needs one. What lcdb cut writes as tsv is read exactly,
whether it lists pairs or vertices.`,
		Example: `  lcdb remove bank.lcdb --edge alice,bob --at 2024-05-31T14:00:00Z
  lcdb remove bank.lcdb --vertex mallory
  lcdb remove bank.lcdb --before 2024-01-01`,
		Args: console.Arguments("DB", "[FILE...]"),
	}
	vertices := cmd.Flags().StringArray("vertex", nil, "vertex `V`, with its edges (repeatable)")
	var before string
	console.ParsedFlag(cmd, &before, "before", "T", "every edge before time T", filled)
	options := console.AddTimeoutFlag(cmd)
	f := a.addChangeFlags(cmd, "only the edges at time T of those given by --edge")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) == 1 && len(f.pairs)+len(*vertices)+len(before) == 0 {
			return console.Usage("give a FILE, --edge U,V, --vertex V or --before T")
		}
		timeout, err := options.Timeout()
		if err != nil {
			return err
		}
		ctx := a.StartClock(cmd.Context(), timeout)
		if before != "" {
			console.PrepareHeap()
		}
		var piped []byte
		if slices.Contains(args[1:], "-") && a.shell == nil {
			piped, err = a.readInputFirst(ctx)
			if err != nil {
				return console.Unchanged(err)
			}
		}
		return a.changing(ctx, args[0], f, func(tx *db.Tx, info db.Info) error {
			if before+f.at != "" && info.WithTime == 0 && info.Edges > 0 && info.Columns["time"] == "" {
				return errors.New("the edges have no times; load the graph with --time COL")
			}
			var horizon time.Time
			if before != "" {
				horizon, err = precheck.Horizon(ctx, &tx.Reader, info, before)
			}
			if err != nil {
				return cmp.Or(context.Cause(ctx), console.Usage("--before: %w", err))
			}
			err = a.removeEdges(ctx, tx, f, args[1:], piped, info)
			for i, name := range *vertices {
				if err == nil && !slices.Contains((*vertices)[:i], name) {
					_, err = tx.RemoveVertex(name)
				}
			}
			if err == nil && before != "" {
				_, err = tx.RemoveBefore(horizon)
			}
			return err
		})
	}
	return cmd
}

// removeEdges insists that the vertices given by flags exist. A file's rows need not match anything.
func (a *app) removeEdges(ctx context.Context, tx *db.Tx, f *changeFlags, paths []string, piped []byte, info db.Info) error {
	f.input.RequireTime = info.WithTime > 0
	var listed []db.Edge
	var vertices []string
	if len(paths) == 1 && f.input.firstGiven() == "" {
		if paths[0] != "-" {
			piped = smallFile(paths[0])
		}
		listed, vertices = listedCut(ctx, &tx.Reader, piped)
	}
	if listed != nil || vertices != nil {
		paths = nil
	}
	edges, reader, err := a.edges(ctx, f, db.Edge{}, paths, info, nil)
	if err != nil {
		return err
	}
	seen, unmatched := 0, 0
	for e, err := range followedBy(edges, listed) {
		removed := 0
		if err == nil {
			removed, err = tx.Remove(e)
		}
		seen++
		if err != nil && (seen <= len(f.pairs) || !errors.Is(err, db.ErrNoVertex)) {
			return err
		}
		if removed == 0 {
			unmatched++
		}
	}
	for _, name := range vertices {
		if _, err := tx.RemoveVertex(name); err != nil {
			return err
		}
	}
	a.reportSkipped(reader)
	if unmatched > 0 {
		a.Say("note: %s matched none in the graph, or only what was removed already", render.Plural(unmatched, "given edge"))
	}
	return checkDirection(reader.Schema(), info)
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

func followedBy(first iter.Seq2[db.Edge, error], rest []db.Edge) iter.Seq2[db.Edge, error] {
	return func(yield func(db.Edge, error) bool) {
		for e, err := range first {
			if !yield(e, err) {
				return
			}
		}
		for i := 0; i < len(rest) && yield(rest[i], nil); i++ {
		}
	}
}
