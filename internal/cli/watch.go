package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/console"
	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/internal/timetext"
)

func (a *app) watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch DB -k K",
		Short: "Store edges as they come, and print the cycles that each closes",
		Long: `Read edges from standard input, store them, and print the cycles that each one closes as soon
as it is durable. The database and the graph are made if they are missing. --limit is for each edge.`,
		Example: "  tail -n +1 -f transfers.csv | lcdb watch bank.lcdb -k 6 --chronological --window 7d --retain 30d",
		Args:    console.Arguments("DB"),
	}
	options := console.AddQueryFlags(cmd, "timeout", "shard", "no-index")
	retain := cmd.Flags().String("retain", "", "drop edges more than `D` older than the latest that has come")
	style := render.Style{Format: "text"}
	console.ChoiceFlag(cmd, &style.Format, "format", "form of the result", render.StreamFormats...)
	cmd.Flags().BoolVar(&style.Exact, "exact", false, console.ExactUsage)
	f := a.addSourceFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if _, _, err := options.Begin(cmd.Context()); err != nil {
			return err
		}
		if _, err := timetext.ParseSpan(cmp.Or(*retain, "0"), time.Nanosecond); err != nil {
			return console.Usage("--retain: %w", err)
		}
		ctx, stop := context.WithCancel(cmd.Context())
		defer stop()
		return a.withDatabase(ctx, args[0], f.databaseFlags, db.Options{}, func(d *db.DB) (err error) {
			w := &watcher{app: a, database: d, graphName: f.graph, options: options, retainText: *retain, style: style}
			if err := w.open(ctx, f.input); err != nil {
				return err
			}
			err = w.watch(ctx)
			a.Say("stored %s, which closed %s", render.Plural(w.stored, "edge"), render.Plural(w.closed, "cycle"))
			if w.cutShort > 0 {
				a.Say("%s closed more cycles than --limit lets through", render.Plural(w.cutShort, "edge"))
			}
			return err
		})
	}
	return cmd
}
