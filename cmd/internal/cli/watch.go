package cli

import (
	"context"
	"errors"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

func (a *app) watchCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "watch DB -k K",
		Short: "Store edges as they come, and print the cycles that each closes",
		Long: `Read edges from standard input, print the cycles that each one closes, and store it. A stored edge
has always had its cycles printed. After a crash, feed the same input again, with --key or --repeats skip.
The database and the graph are made if they are missing. --limit and --timeout are for each edge.
With --count it prints a row of numbers for each edge instead, as lcdb features does.
Other processes can read and write meanwhile. Without --wait or --timeout, it waits for them as long as it takes.`,
		Example: "  tail -n +1 -f transfers.csv | lcdb watch bank.lcdb -k 6 --chronological --window 7d --repeats skip",
		Args:    console.Arguments("DB"),
	}
	options := console.AddQueryFlags(cmd, "shard", "no-index", "baseline", "filter-baseline", "from", "to")
	cmd.Flags().Lookup("timeout").Usage = "stop the search of an edge after this long; the edge is stored and named"
	retain := cmd.Flags().String("retain", "", "drop edges more than `D` older than the time that 51 rows in a row have reached")
	counts := cmd.Flags().Bool("count", false, "print one row for each edge, with the number of cycles of each length that it closes")
	style := render.Style{Format: "text"}
	console.ChoiceFlag(cmd, &style.Format, "format", "form of the result", render.StreamFormats...)
	cmd.Flags().BoolVar(&style.Exact, "exact", false, console.ExactUsage)
	console.SetPurpose(cmd.Flags(), console.ForOutput, "format", "exact")
	f := a.addEdgeSourceFlags(cmd)
	f.input.addRepeatsFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		timeout, err := options.Check()
		if err != nil {
			return err
		}
		if *counts && style.Format == "tsv" {
			return console.Usage("--count has no --format tsv, which holds only the names of cycles; use csv, jsonl or text")
		}
		if *counts && cmd.Flags().Changed("show") {
			return console.Usage("--count prints no cycles, so it has no place for --show; leave one of them out")
		}
		if err := checkRetention(*retain, options); err != nil {
			return err
		}
		f.input.readFor(options)
		a.limitHeap(f.input.queryMemory)
		ctx, stop := context.WithCancel(cmd.Context())
		defer stop()
		waitTimesOut := timeout > 0 && timeout < f.wait
		if waitTimesOut {
			f.wait = timeout
		}
		return a.withDatabase(ctx, args[0], f.databaseFlags, db.Options{TakeTurns: true}, func(d *db.DB) (err error) {
			w := &watcher{app: a, database: d, graphName: f.graph, options: options, retainText: *retain, style: style, counts: *counts, timeout: timeout}
			w.isPatient = timeout == 0 && !cmd.Flags().Changed("wait")
			if err = w.open(ctx, f.input); err == nil {
				err = w.conclude(ctx, w.watch(ctx))
			}
			if waitTimesOut && errors.Is(err, db.ErrInUse) {
				return console.Timeout(err.Error())
			}
			return err
		})
	}
	return cmd
}

// parseRetention reads --retain for a graph whose times have a unit, or are dates.
func parseRetention(text string, window *time.Duration, unit time.Duration) (time.Duration, error) {
	span, err := timetext.ParseSpan(text, unit)
	if err != nil {
		return 0, console.Usage("--retain %.60q: %w", text, err)
	}
	if window != nil && span < *window {
		return 0, console.Usage("--retain %s is shorter than --window, so edges would expire that can still close a cycle; retain at least the window", text)
	}
	return span, nil
}

// checkRetention refuses, before a database is made, a --retain that is wrong in the smallest unit of times and in the largest.
func checkRetention(text string, options *console.QueryFlags) (err error) {
	if text == "" {
		return nil
	}
	for _, unit := range []time.Duration{24 * time.Hour, time.Nanosecond} {
		request, _ := options.Request(unit) // without its window, the retention is checked alone
		if _, err = parseRetention(text, request.Window, unit); err == nil {
			break
		}
	}
	return err
}

// conclude sums up a watch that has ended with err, and returns the command's error.
func (w *watcher) conclude(ctx context.Context, err error) error {
	if errors.Is(err, console.ErrTimeout) { // standard error may be the same blocked pipe
		w.StartClock(ctx, time.Nanosecond)
	}
	w.Say("stored %s, which closed %s", render.Plural(w.rows.New+w.rows.Replaced, "edge"), render.Plural(w.closed, "cycle"))
	w.Say("%s", render.Rows(w.rows))
	if w.retainText != "" {
		w.Say("expired %s", render.Plural(w.expired, "edge"))
	}
	if w.cutShort > 0 {
		w.Say("%s closed more cycles than --limit lets through", render.Plural(w.cutShort, "edge"))
	}
	if w.tooOld > 0 {
		w.Say("left out %s as too old for --retain", render.Plural(w.tooOld, "edge"))
	}
	if len(w.waiting) > 0 {
		w.Say("the input is not stored from %s on", w.name(w.waiting[0].Edge))
	}
	if err == nil && w.timedOut > 0 {
		return console.Timeout(render.Plural(w.timedOut, "stored edge") + " may have closed more cycles")
	}
	return err
}
