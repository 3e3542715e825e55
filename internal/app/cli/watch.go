package cli

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (a *app) watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch DB -k K",
		Short: "Store edges as they come, and print the cycles that each closes",
		Long: `Read edges from standard input, store them, and print the cycles that each one closes as soon
as it is durable. The database and the graph are made if they are missing.
--limit and --timeout are for each edge.`,
		Example: "  tail -n +1 -f transfers.csv | lcdb watch bank.lcdb -k 6 --chronological --window 7d --retain 30d",
		Args:    console.Arguments("DB"),
	}
	options := console.AddQueryFlags(cmd, "shard", "no-index", "baseline", "filter-baseline", "from", "to")
	cmd.Flags().Lookup("timeout").Usage = "stop the search of an edge after this long; the edge is stored and named"
	retain := cmd.Flags().String("retain", "", "drop edges more than `D` older than the latest that has come")
	style := render.Style{Format: "text"}
	console.ChoiceFlag(cmd, &style.Format, "format", "form of the result", render.StreamFormats...)
	cmd.Flags().BoolVar(&style.Exact, "exact", false, console.ExactUsage)
	console.SetPurpose(cmd.Flags(), console.ForOutput, "format", "exact")
	f := a.addEdgeSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		timeout, err := options.Check()
		if err != nil {
			return err
		}
		if _, err := timetext.ParseSpan(cmp.Or(*retain, "0"), time.Nanosecond); err != nil {
			return console.Usage("--retain: %w", err)
		}
		f.input.readFor(options)
		a.limitHeap(f.input.queryMemory)
		ctx, stop := context.WithCancel(cmd.Context())
		defer stop()
		opening, cancel := console.WithTimeout(ctx, timeout)
		defer cancel()
		return a.withDatabase(opening, args[0], f.databaseFlags, db.Options{}, func(d *db.DB) (err error) {
			w := &watcher{app: a, database: d, graphName: f.graph, options: options, retainText: *retain, style: style, timeout: timeout}
			if err := w.open(ctx, f.input); err != nil {
				return err
			}
			return w.conclude(ctx, w.watch(ctx))
		})
	}
	return cmd
}

// conclude sums up a watch that has ended with err, and returns the command's error.
func (w *watcher) conclude(ctx context.Context, err error) error {
	if errors.Is(err, console.ErrTimeout) { // standard error may be the same blocked pipe
		w.StartClock(ctx, time.Nanosecond)
	}
	w.Say("stored %s, which closed %s", render.Plural(w.stored, "edge"), render.Plural(w.closed, "cycle"))
	if w.cutShort > 0 {
		w.Say("%s closed more cycles than --limit lets through", render.Plural(w.cutShort, "edge"))
	}
	if w.tooOld > 0 {
		w.Say("left out %s as too old for --retain", render.Plural(w.tooOld, "edge"))
	}
	if w.unprinted {
		w.Say("the cycles of the last edges that were stored are not all printed")
	}
	if len(w.waiting) > 0 {
		w.Say("the input is not stored from %s on", w.name(w.waiting[0].Edge))
	}
	if err == nil && w.timedOut > 0 {
		return console.Timeout(render.Plural(w.timedOut, "stored edge") + " may have closed more cycles")
	}
	return err
}
