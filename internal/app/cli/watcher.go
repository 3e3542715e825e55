package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/app/command"
	"github.com/lcdb-go/lcdb/internal/app/console"
	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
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
	timeout    time.Duration // for each edge; zero for none

	reader   *edgefile.Reader
	arrivals chan arrival
	failure  error // set by the reading goroutine before it ends

	graph  *db.Graph // nil until the stream has shown what kind to make
	query  query.Query
	info   db.Info    // as of the last news from the stream about itself
	retain *retention // nil without --retain

	waiting       []arrival // read, and not yet committed
	stream        *render.Stream
	out           *bufio.Writer
	boundsChecked bool // --since and --until have been compared with the graph's times
	leapReported  bool // the last row leapt, and the user has been told
	unprinted     bool // output failed after a commit

	stored, closed             int64
	cutShort, timedOut, tooOld int64 // edges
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
		w.graph, w.info = g, info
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
	unit := command.TimeUnit(info)
	request, err := w.options.Request(unit)
	w.query = request.Query
	if err == nil {
		err = command.AsMisuse(w.style.Check(w.query))
	}
	if err != nil || w.retainText == "" {
		return err
	}
	span, err := timetext.ParseSpan(w.retainText, unit)
	if err != nil {
		return console.Usage("--retain: %w", err)
	}
	w.retain = &retention{span: span}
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
	w.info = info
	if err := cmp.Or(checkDirection(schema, info), w.readRules(info)); err != nil {
		return err
	}
	if w.stream != nil { // it was made before the unit of times was known
		w.stream = render.NewStream(w.style, info, w.query)
		w.stream.AppendHeader(nil) // which has been printed
	}
	return nil
}

func (w *watcher) ensureGraph(ctx context.Context, schema db.Schema) (err error) {
	if w.graph == nil {
		w.graph, err = w.database.LoadFrom(ctx, w.graphName, db.NewSource(func(func(db.Edge, error) bool) {}, w.markIntegers(schema)), nil)
	}
	return err
}

func (w *watcher) watch(ctx context.Context) error {
	w.arrivals = make(chan arrival, readAhead)
	w.out = bufio.NewWriterSize(w.PatientOut(ctx, w.timeout), 64<<10)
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
	txCtx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	tx, err := w.graph.Begin(txCtx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	tx.LimitMemory(w.query.Memory)
	tooOldBefore := w.tooOld
	taken, cycles, err := w.addWaiting(ctx, tx, found)
	if err != nil {
		return err
	}
	rebuilds := w.stored == 0 && slices.ContainsFunc(w.info.Indexes, func(x db.IndexInfo) bool { return x.IsOutdated })
	if w.timeout > 0 && len(w.info.Indexes) > 0 && !rebuilds { // the commit searches too, and an index cannot be left half true
		allowed := min(w.timeout, math.MaxInt64/time.Duration(taken)) * time.Duration(taken)
		defer time.AfterFunc(allowed, func() { cancel(console.Timeout("the indexes could not be updated in time")) }).Stop()
	}
	if _, err := tx.Commit(); err != nil {
		return err
	}
	w.waiting = slices.Delete(w.waiting, 0, taken)
	if taken > readAhead/16 {
		console.PrepareHeap()
	}
	w.stored += int64(taken) - (w.tooOld - tooOldBefore)
	w.closed += cycles
	if err := w.print(found); err != nil {
		w.unprinted = true
		return err
	}
	return w.checkBounds(ctx)
}

// addWaiting adds the first edges that are waiting, at least one, and returns how many it took.
func (w *watcher) addWaiting(ctx context.Context, tx *db.Tx, found *spill.Records) (taken int, cycles int64, err error) {
	for began := time.Now(); taken < len(w.waiting) && (taken == 0 || time.Since(began) < longestGroup); {
		closed, err := w.add(ctx, tx, w.waiting[taken], found)
		if err != nil {
			return 0, 0, err
		}
		cycles += closed
		taken++
		if taken == len(w.waiting) {
			for range len(w.arrivals) { // all at once, so that the reader is not woken for each
				w.waiting = append(w.waiting, <-w.arrivals)
			}
		}
	}
	return taken, cycles, nil
}

// print writes out the cycles of a group. With --timeout, each write may block for that long.
func (w *watcher) print(found *spill.Records) error {
	err := found.Drain(func(text []byte) error {
		_, err := w.out.Write(text)
		return err
	})
	return cmp.Or(err, w.out.Flush())
}

// checkBounds warns of a --since or --until that does not fit the graph, once the graph has a time.
func (w *watcher) checkBounds(ctx context.Context) error {
	if w.boundsChecked || w.info.TimeUnit == 0 {
		return nil
	}
	info, err := w.graph.Info()
	if err != nil {
		return err
	}
	w.boundsChecked = info.WithTime > 0
	_, err = w.request(ctx, w.options, &w.graph.Reader, info)
	return err
}

// add stores an edge unless it is too old, and notes the cycles that it closes.
func (w *watcher) add(ctx context.Context, tx *db.Tx, next arrival, found *spill.Records) (closed int64, err error) {
	if next.schema != nil {
		if err := w.adopt(tx, *next.schema); err != nil {
			return 0, err
		}
	}
	if w.retain == nil {
		return w.search(ctx, tx, next.Edge, &w.query, found)
	}
	verdict, err := w.expire(ctx, tx, next.Edge)
	if err != nil || verdict == tooOld {
		return 0, err
	}
	q := w.query
	// The edges that a leap would expire are still there, and are no part of its cycles. A bound
	// would also hide the edges that have no time, which never expire.
	horizon := next.Time.Add(-w.retain.span)
	if verdict == leaping && w.info.WithTime == w.info.Edges && horizon.After(q.Since) && horizon.Year() >= 1678 {
		q.Since = horizon
	}
	if verdict == disputing || (!q.Until.IsZero() && !q.Since.Before(q.Until)) {
		return 0, tx.Add(next.Edge)
	}
	return w.search(ctx, tx, next.Edge, &q, found)
}

// search adds an edge, and notes its cycles as far as --limit and --timeout allow.
func (w *watcher) search(ctx context.Context, tx *db.Tx, e db.Edge, asked *query.Query, found *spill.Records) (closed int64, err error) {
	q := *asked
	if 0 < q.Limit && q.Limit < math.MaxInt64 {
		q.Limit++ // one more shows whether the limit left any out
	}
	if w.timeout == 0 {
		return w.noteCycles(tx, e, tx.AddAndFind(e, q), found)
	}
	ctx, cancel := console.WithTimeout(ctx, w.timeout)
	defer cancel()
	return w.noteCycles(tx, e, tx.AddAndFindContext(ctx, e, q), found)
}

func (w *watcher) noteCycles(tx *db.Tx, e db.Edge, cycles iter.Seq2[db.Cycle, error], found *spill.Records) (closed int64, err error) {
	for c, err := range cycles {
		if errors.Is(err, console.ErrTimeout) {
			w.timedOut++
			w.Say("note: --timeout cut short the search for %s after %s; it may close more", w.name(e), render.Plural(closed, "cycle"))
			break
		}
		if err == nil && closed == w.query.Limit && closed > 0 {
			w.cutShort++
			break
		}
		if err == nil && w.stream == nil {
			var info db.Info
			info, err = tx.Info()
			w.stream = render.NewStream(w.style, info, w.query)
			w.tellPythonOf(info)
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
