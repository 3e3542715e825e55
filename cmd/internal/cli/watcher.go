package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/base/spill"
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
	counts     bool          // it prints a row for each edge, and no cycles
	timeout    time.Duration // for each edge; zero for none
	isPatient  bool          // it waits for other writers without a limit

	reader   *edgefile.Reader
	arrivals chan arrival
	failure  error // set by the reading goroutine before it ends

	graph  *db.Graph // nil until the stream has shown what kind to make
	query  query.Query
	info   db.Info // as of the last news from the stream about itself
	retain time.Duration
	expiry *expiry // nil without --retain, and before the first row

	delivery  *db.Delivery
	waiting   []arrival // read, and not yet committed
	stream    *render.Stream
	printer   printer
	features  *render.FeatureStream // of --count
	uncounted []int64               // the numbers in the input of the rows that it has yet to print
	columns   db.Info               // the graph as it was when that was made

	noticed, introduced bool

	rows               db.RowCounts // that are committed
	closed             int64        // cycles
	tooOld, expired    int64        // edges
	cutShort, timedOut int64        // edges
}

// group is the rows of one commit.
type group struct {
	tx    *db.Tx
	feed  *db.Feed     // nil until a row needs one
	fed   *query.Query // that of the feed
	taken int          // of the rows that are waiting
	// ending, if set, ends the watch once the rows that were taken are committed.
	ending error

	closed, tooOld, expired int64
}

// arrival is an edge. The first, and the first with a time or a new currency, come with what the stream has shown so far.
type arrival struct {
	db.Edge
	line, row int64
	schema    *db.Schema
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
		input.trustNamesOf(ctx, &g.Reader)
		if info.WithTime > 0 { // so that a mistake shows before any edge has come
			if err := w.readRules(info); err != nil {
				return err
			}
		}
	}
	input.Live = true
	w.delivery = input.newDelivery()
	w.delivery.Streamed = true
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
	if err == nil && w.retainText != "" {
		w.retain, err = parseRetention(w.retainText, w.query.Window, unit)
	}
	return err
}

// adopt takes in what the stream has shown about itself.
func (w *watcher) adopt(ctx context.Context, tx *db.Tx, schema db.Schema) error {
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
	if w.features != nil {
		w.columns.TimeUnit = info.TimeUnit
		w.features = render.NewFeatureStream(w.style, w.columns, w.query)
	}
	if w.retainText != "" && w.expiry == nil { // every row has a time, so this is the first
		return w.startExpiry(ctx, tx, w.retain)
	}
	return nil
}

func (w *watcher) ensureGraph(ctx context.Context, schema db.Schema) error {
	if w.graph != nil {
		return nil
	}
	return w.inTurn(func() (err error) {
		w.graph, err = w.database.LoadFrom(ctx, w.graphName, db.NewSource(func(func(db.Edge, error) bool) {}, w.markIntegers(schema)), nil)
		if errors.Is(err, db.ErrGraphExists) { // another process has been first
			w.graph, err = w.database.Graph(w.graphName)
		}
		return err
	})
}

func (w *watcher) watch(ctx context.Context) error {
	w.arrivals = make(chan arrival, readAhead)
	w.printer.out = w.PatientOut(ctx, w.timeout)
	go w.read(ctx)
	for {
		next, isOpen, err := w.next(ctx)
		if err != nil {
			return err
		}
		if !isOpen {
			break
		}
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
	if err := w.ensureGraph(ctx, w.reader.Schema()); err != nil {
		return err
	}
	return cmp.Or(w.printLoneHeader(), w.giveNotices(ctx, 1))
}

func (w *watcher) read(ctx context.Context) {
	defer close(w.arrivals)
	begun, timed, currencies := false, false, 0
	for e, err := range w.reader.Edges() {
		if err == nil && w.retainText != "" && e.Time.IsZero() {
			err = fmt.Errorf("--retain needs times, and the edge from %q to %q has none; name the column with --time COL", e.From, e.To)
		}
		w.failure = err
		if err != nil {
			return
		}
		next := arrival{Edge: e, line: w.reader.Place().Line, row: w.reader.Row()}
		if !begun || (!timed && !e.Time.IsZero()) || w.reader.Currencies() > currencies {
			begun, timed, currencies = true, timed || !e.Time.IsZero(), w.reader.Currencies()
			next.schema = new(w.reader.Schema())
		}
		select {
		case w.arrivals <- next:
		case <-ctx.Done():
			return
		}
	}
}

// storeGroup prints the cycles of the edges that are waiting, and only then commits them. So whatever
// happens, no edge is stored whose cycles nobody was told.
func (w *watcher) storeGroup(ctx context.Context) error {
	txCtx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	tx, err := w.begin(txCtx)
	if err != nil {
		return err
	}
	defer tx.Rollback()
	tx.LimitMemory(w.query.Memory)
	g := &group{tx: tx}
	if w.timeout != 0 {
		w.printer.held = spill.NewRecords(spill.Space{Memory: 64 << 20}, false)
		defer w.printer.held.Close()
	}
	if err := w.addWaiting(ctx, g); err != nil || g.taken == 0 {
		return cmp.Or(err, g.ending)
	}
	if err := w.endFeed(g); err != nil {
		return err
	}
	if err := w.printer.flush(); err != nil {
		return err
	}
	rebuilds := w.rows == db.RowCounts{} && slices.ContainsFunc(w.info.Indexes, func(x db.IndexInfo) bool { return x.IsOutdated })
	if w.timeout > 0 && len(w.info.Indexes) > 0 && !rebuilds { // the commit searches too, and an index cannot be left half true
		allowed := min(w.timeout, math.MaxInt64/time.Duration(g.taken)) * time.Duration(g.taken)
		defer time.AfterFunc(allowed, func() { cancel(console.Timeout("the indexes could not be updated in time")) }).Stop()
	}
	if err := w.commit(g); err != nil || g.ending != nil {
		return cmp.Or(err, g.ending)
	}
	return w.giveNotices(ctx, edgesToJudge)
}

// inTurn repeats a write for as long as the watch waits for other processes.
func (w *watcher) inTurn(write func() error) error {
	for isFirst := true; ; isFirst = false {
		err := write()
		if !w.isPatient || !errors.Is(err, db.ErrInUse) {
			return err
		}
		if isFirst {
			w.Say("note: %v; waiting", err)
		}
	}
}

// begin starts a transaction, on a graph that other processes may have changed since the last.
func (w *watcher) begin(ctx context.Context) (tx *db.Tx, err error) {
	if err := w.inTurn(func() (err error) {
		tx, err = w.graph.Begin(ctx)
		return err
	}); err != nil {
		return nil, err
	}
	now, err := tx.Info()
	if was := w.info; err == nil && was.Name != "" && now.Revision != was.Revision {
		if now.Undirected != was.Undirected || (was.WithTime > 0 && now.TimeUnit != was.TimeUnit) || (was.Edges > 0 && now.Edges > 0 && now.Keyed != was.Keyed) {
			err = errors.New("another process has replaced the graph by one with other directions, times or keys; start the watch again")
		}
		w.info = now
	}
	if err != nil {
		tx.Rollback()
		return nil, err
	}
	return tx, nil
}

func (w *watcher) commit(g *group) error {
	if rows := g.tx.Rows(); w.expiry != nil && rows.New+rows.Replaced > 0 {
		if err := g.tx.SetHint(clockHint, w.expiry.clock.hint()); err != nil {
			return err
		}
	}
	changes, err := g.tx.Commit()
	if err != nil {
		return err
	}
	w.info.Revision = changes.Revision
	w.waiting = slices.Delete(w.waiting, 0, g.taken)
	w.rows.New += changes.Rows.New
	w.rows.Unchanged += changes.Rows.Unchanged
	w.rows.Replaced += changes.Rows.Replaced
	w.rows.Skipped += changes.Rows.Skipped
	w.closed = addUpToMost(w.closed, uint64(g.closed))
	w.tooOld += g.tooOld
	w.expired += g.expired
	return nil
}

// addWaiting adds the first edges that are waiting: at least one, unless the graph refuses that.
func (w *watcher) addWaiting(ctx context.Context, g *group) error {
	for began := time.Now(); g.ending == nil && g.taken < len(w.waiting) && (g.taken == 0 || time.Since(began) < longestGroup); {
		if err := w.add(ctx, g, w.waiting[g.taken]); err != nil {
			if errors.Is(err, db.ErrRepeat) || errors.Is(err, db.ErrInvalidInput) { // the rows before it stand
				g.ending = explainRepeat(err, edgefile.Place{Name: w.inputName(), Line: w.waiting[g.taken].line})
				return nil
			}
			return err
		}
		if g.taken++; g.taken == readAhead/16 { // a busy stream
			console.PrepareHeap()
		}
		if g.taken == len(w.waiting) {
			for range len(w.arrivals) { // all at once, so that the reader is not woken for each
				w.waiting = append(w.waiting, <-w.arrivals)
			}
		}
	}
	return nil
}

// add takes one row, and notes the cycles that it closes.
func (w *watcher) add(ctx context.Context, g *group, next arrival) error {
	if next.schema != nil {
		if err := w.endFeed(g); err != nil { // the rules may read otherwise now
			return err
		}
		if err := w.adopt(ctx, g.tx, *next.schema); err != nil {
			return err
		}
	}
	if w.counts {
		w.uncounted = append(w.uncounted, next.row)
	}
	if w.expiry != nil {
		return w.addAndExpire(ctx, g, next.Edge)
	}
	return w.search(ctx, g, next.Edge, &w.query)
}
