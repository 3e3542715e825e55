package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/console"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/internal/spill"
	"github.com/lcdb-go/lcdb/query"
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
		if _, err := params.Span(cmp.Or(*retain, "0"), time.Nanosecond); err != nil {
			return console.Usage("--retain: %w", err)
		}
		ctx, stop := context.WithCancel(cmd.Context())
		defer stop()
		return a.withDatabase(ctx, args[0], f.databaseFlags, db.Options{}, func(d *db.DB) (err error) {
			w := &watcher{app: a, style: style}
			if err := w.open(ctx, d, f, options, *retain); err != nil {
				return err
			}
			err = w.watch(ctx)
			a.Say("stored %s, which closed %s", render.Plural(w.stored, "edge"), render.Plural(w.closed, "cycle"))
			return err
		})
	}
	return cmd
}

// watcher stores edges in groups: whatever has come while the last group was being committed.
type watcher struct {
	*app
	graph  *db.Graph
	reader *edgefile.Reader
	query  query.Query
	retain *time.Duration
	style  render.Style

	arrivals chan db.Edge
	// The reading goroutine sets schema before it sends the first edge, and failure before it ends.
	schema  db.Schema
	failure error

	waiting        []db.Edge
	stream         *render.Stream
	latest         time.Time
	stored, closed int64
}

const (
	// longestGroup bounds how long a cycle waits for the edges behind it.
	longestGroup = 50 * time.Millisecond
	readAhead    = 4096
)

func (w *watcher) open(ctx context.Context, d *db.DB, f sourceFlags, options *console.QueryFlags, retain string) (err error) {
	if w.graph, err = d.Graph(f.graph); errors.Is(err, db.ErrNoGraph) {
		w.graph, err = d.LoadFrom(ctx, f.graph, edgefile.NewReader(f.input.Options), nil)
	}
	if err != nil {
		return err
	}
	info, err := w.graph.Info()
	if err != nil {
		return err
	} else if f.input.Undirected && !info.Undirected {
		return errors.New("--undirected is given, and the graph is directed; watch a new graph with --graph NAME")
	}
	f.input.follow(info)
	unit := cmp.Or(f.input.TimeUnit, params.TimeUnit(info))
	request, err := options.Request(unit)
	if err != nil {
		return err
	}
	if w.query = request.Query; retain != "" {
		w.retain = new(time.Duration)
		if *w.retain, err = params.Span(retain, unit); err != nil {
			return console.Usage("--retain: %w", err)
		}
	}
	f.input.Live = true
	w.reader, err = w.newReader(ctx, f.input, []string{"-"}, nil)
	return err
}

func (w *watcher) watch(ctx context.Context) error {
	w.arrivals = make(chan db.Edge, readAhead)
	go w.read(ctx)
	for e := range w.arrivals {
		for w.waiting = append(w.waiting, e); len(w.waiting) > 0; {
			if err := w.storeGroup(ctx); err != nil {
				return err
			}
		}
	}
	w.reportSkipped(w.reader)
	return cmp.Or(context.Cause(ctx), w.failure)
}

func (w *watcher) read(ctx context.Context) {
	defer close(w.arrivals)
	first := true
	for e, err := range w.reader.Edges() {
		if err == nil && w.retain != nil && e.Time.IsZero() {
			err = fmt.Errorf("--retain needs times, and the edge from %q to %q has none; name the column with --time COL", e.From, e.To)
		}
		if w.failure = err; err != nil {
			return
		}
		if first {
			first, w.schema = false, w.reader.Schema()
		}
		select {
		case w.arrivals <- e:
		case <-ctx.Done():
			return
		}
	}
}

// storeGroup commits the edges that are waiting, and then prints their cycles.
func (w *watcher) storeGroup(ctx context.Context) error {
	found := spill.NewRecords(spill.Space{Memory: 64 << 20}, false)
	defer found.Close()
	var edges, cycles int64
	err := w.graph.Update(ctx, func(tx *db.Tx) error {
		if err := tx.Describe(w.schema); err != nil {
			return err
		}
		for began := time.Now(); len(w.waiting) > 0 && (edges == 0 || time.Since(began) < longestGroup); edges++ {
			closed, err := w.add(tx, w.waiting[0], found)
			if cycles += closed; err != nil {
				return err
			}
			if w.waiting = w.waiting[1:]; len(w.waiting) == 0 {
				for range len(w.arrivals) { // all at once, so that the reader is not woken for each
					w.waiting = append(w.waiting, <-w.arrivals)
				}
			}
		}
		return w.expire(tx)
	})
	if err != nil {
		return err
	}
	w.stored, w.closed = w.stored+edges, w.closed+cycles
	out := bufio.NewWriter(w.Out)
	return errors.Join(found.Drain(func(text []byte) error {
		_, err := out.Write(text)
		return err
	}), out.Flush())
}

func (w *watcher) expire(tx *db.Tx) (err error) {
	if w.retain != nil {
		_, err = tx.RemoveBefore(w.latest.Add(-*w.retain))
	}
	return err
}

// add expires edges before each one, so that its cycles do not depend on how edges were grouped.
func (w *watcher) add(tx *db.Tx, e db.Edge, found *spill.Records) (closed int64, err error) {
	if e.Time.After(w.latest) {
		w.latest = e.Time
	}
	if err := w.expire(tx); err != nil {
		return 0, err
	}
	for c, err := range tx.AddAndFind(e, w.query) {
		if err == nil && w.stream == nil {
			var info db.Info
			info, err = tx.Info()
			w.stream = render.NewStream(w.style, info, w.query)
		}
		if err == nil {
			err = found.Add(w.stream.Append(nil, c))
		}
		if closed++; err != nil {
			return 0, err
		}
	}
	return closed, nil
}
