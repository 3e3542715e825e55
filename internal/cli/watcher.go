package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/console"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/internal/spill"
	"github.com/lcdb-go/lcdb/internal/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// watcher stores edges in groups: whatever has come while the last group was being committed.
type watcher struct {
	*app
	database   *db.DB
	graphName  string
	options    *console.QueryFlags
	retainText string
	style      render.Style

	reader   *edgefile.Reader
	arrivals chan arrival
	failure  error // set by the reading goroutine before it ends

	graph  *db.Graph // nil until the stream has shown what kind to make
	query  query.Query
	retain *time.Duration

	waiting                  []arrival
	stream                   *render.Stream
	latest                   time.Time
	stored, closed, cutShort int64
}

// arrival is an edge. The first, and the first with a time, come with what the stream has shown so far.
type arrival struct {
	db.Edge
	schema *db.Schema
}

const (
	// longestGroup bounds how long a cycle waits for the edges behind it.
	longestGroup = 50 * time.Millisecond
	readAhead    = 4096
)

func (w *watcher) open(ctx context.Context, input *inputFlags) error {
	if g, err := w.database.Graph(w.graphName); err == nil {
		info, err := g.Info()
		if err != nil {
			return err
		}
		w.graph = g
		input.follow(info)
		if info.WithTime > 0 { // so that a mistake shows before any edge has come
			if err := w.readRules(info); err != nil {
				return err
			}
		}
	}
	input.Live = true
	var err error
	w.reader, err = w.newReader(ctx, input, []string{"-"}, nil)
	return err
}

// readRules reads the flags whose meaning depends on the unit of the graph's times.
func (w *watcher) readRules(info db.Info) error {
	unit := params.TimeUnit(info)
	request, err := w.options.Request(unit)
	w.query = request.Query
	if err != nil || w.retainText == "" {
		return err
	}
	w.retain = new(time.Duration)
	*w.retain, err = timetext.ParseSpan(w.retainText, unit)
	if err != nil {
		return console.Usage("--retain: %w", err)
	}
	return nil
}

// adopt takes in what the stream has shown about itself.
func (w *watcher) adopt(tx *db.Tx, schema db.Schema) error {
	if err := tx.Describe(schema); err != nil {
		return err
	}
	info, err := tx.Info()
	if err != nil {
		return err
	}
	return cmp.Or(checkDirection(schema, info), w.readRules(info))
}

func (w *watcher) ensureGraph(ctx context.Context, schema db.Schema) (err error) {
	if w.graph == nil {
		w.graph, err = w.database.LoadFrom(ctx, w.graphName, db.NewSource(func(func(db.Edge, error) bool) {}, schema), nil)
	}
	return err
}

func (w *watcher) watch(ctx context.Context) error {
	w.arrivals = make(chan arrival, readAhead)
	go w.read(ctx)
	for next := range w.arrivals {
		if next.schema != nil {
			if err := w.ensureGraph(ctx, *next.schema); err != nil {
				return err
			}
		}
		for w.waiting = append(w.waiting, next); len(w.waiting) > 0; {
			if err := w.storeGroup(ctx); err != nil {
				return err
			}
		}
	}
	w.reportSkipped(w.reader)
	if err := cmp.Or(context.Cause(ctx), w.failure); err != nil {
		return err
	}
	return w.ensureGraph(ctx, w.reader.Schema())
}

func (w *watcher) read(ctx context.Context) {
	defer close(w.arrivals)
	begun, timed := false, false
	for e, err := range w.reader.Edges() {
		if err == nil && w.retainText != "" && e.Time.IsZero() {
			err = fmt.Errorf("--retain needs times, and the edge from %q to %q has none; name the column with --time COL", e.From, e.To)
		}
		w.failure = err
		if err != nil {
			return
		}
		next := arrival{Edge: e}
		if !begun || (!timed && !e.Time.IsZero()) {
			begun, timed, next.schema = true, !e.Time.IsZero(), new(w.reader.Schema())
		}
		select {
		case w.arrivals <- next:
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
		for began := time.Now(); len(w.waiting) > 0 && (edges == 0 || time.Since(began) < longestGroup); edges++ {
			closed, err := w.add(tx, w.waiting[0], found)
			cycles += closed
			if err != nil {
				return err
			}
			w.waiting = w.waiting[1:]
			if len(w.waiting) == 0 {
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
func (w *watcher) add(tx *db.Tx, next arrival, found *spill.Records) (closed int64, err error) {
	if next.schema != nil {
		if err := w.adopt(tx, *next.schema); err != nil {
			return 0, err
		}
	}
	if next.Time.After(w.latest) {
		w.latest = next.Time
	}
	if err := w.expire(tx); err != nil {
		return 0, err
	}
	q := w.query
	if 0 < q.Limit && q.Limit < math.MaxInt64 {
		q.Limit++ // one more shows whether the limit left any out
	}
	for c, err := range tx.AddAndFind(next.Edge, q) {
		if err == nil && closed == w.query.Limit && closed > 0 {
			w.cutShort++
			break
		}
		if err == nil && w.stream == nil {
			var info db.Info
			info, err = tx.Info()
			w.stream = render.NewStream(w.style, info, w.query)
		}
		if err == nil {
			err = found.Add(w.stream.Append(nil, c))
		}
		closed++
		if err != nil {
			return 0, err
		}
	}
	return closed, nil
}
