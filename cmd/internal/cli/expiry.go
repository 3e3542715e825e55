package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

const (
	// mostNamed is how many edges a watch names as too old, or as far ahead.
	mostNamed = 10
	// largeGraph is the number of edges above which no step may expire more than half.
	largeGraph = 1000
)

var errMassExpiry = errors.New("--retain would expire more than half of the graph at once")

// expiry is the state of watch --retain. The clock moves and edges expire after each row, and the clock is committed
// with the rows. So nothing depends on how rows are divided among commits or runs.
type expiry struct {
	span  time.Duration
	clock clock

	// unchanged is the time of the last row if that changed nothing, or else unset.
	unchanged int64
	// revived holds the keys that were new before this run first moved the clock; it is nil from then on. If the
	// input has been fed before, such a row may be an original whose correction has expired since.
	revived  map[string]bool
	farNamed int
}

// startExpiry takes up the graph's clock. If no watch has left one, the stored edges stand in for the rows before
// the first, with a time that too many have reached for all to be mistyped.
func (w *watcher) startExpiry(ctx context.Context, tx *db.Tx, span time.Duration) error {
	_, last, err := tx.Period(ctx)
	if err != nil {
		return err
	}
	w.expiry = &expiry{span: span, clock: readClock(w.info.Hints[clockHint], last), unchanged: unset, revived: map[string]bool{}}
	if c := &w.expiry.clock; c.Now == unset && len(c.Ahead) == 0 {
		reached, err := tx.NthTime(w.info.WithTime - w.info.WithTime/20 - 2*rowsToAgree)
		if err != nil || reached.IsZero() {
			return err
		}
		c.Ahead = slices.Repeat([]int64{reached.UnixNano()}, rowsToAgree-1)
	}
	return nil
}

// addAndExpire is [watcher.search] under --retain.
func (w *watcher) addAndExpire(ctx context.Context, g *group, e db.Edge) error {
	x := w.expiry
	if x.clock.Now != unset && e.Time.Before(x.horizon(x.clock.Now)) {
		return w.leaveOut(g, e)
	}
	before := g.tx.Rows()
	if err := w.searchWithinRetention(ctx, g, e); err != nil {
		return err
	}
	// A row that is fed again has had its say. A correction that is fed again changes the graph twice, so
	// the unchanged rows between such changes must still part them.
	t, unchanged := e.Time.UnixNano(), x.unchanged
	x.unchanged = unset
	switch after := g.tx.Rows(); {
	case after.New == before.New && after.Replaced == before.Replaced:
		x.unchanged = t
		return nil
	case after.Replaced > before.Replaced && unchanged != unset:
		t = min(t, unchanged)
	case after.New > before.New && e.Key != "" && x.revived != nil:
		x.revived[e.Key] = true
	}
	if latest := x.clock.latest(); latest != unset && isOver(x.span, latest, t) && x.farNamed < mostNamed {
		x.farNamed++
		w.Say("note: %s is far ahead of the edges before it; it is stored, and nothing expires by its time until later rows confirm it", w.name(e))
	}
	g.ending = w.tick(g, t)
	if errors.Is(g.ending, errMassExpiry) { // the row is stored
		return nil
	}
	return g.ending
}

// searchWithinRetention keeps off the cycles of a row that is far ahead of the clock the edges that its time would
// expire. A window does so by itself. A bound would also hide the edges that have no time, which never expire.
func (w *watcher) searchWithinRetention(ctx context.Context, g *group, e db.Edge) error {
	x := w.expiry
	if w.query.Window != nil || w.info.WithTime < w.info.Edges || !isOver(x.span, x.clock.Now, e.Time.UnixNano()) {
		return w.search(ctx, g, e, &w.query)
	}
	q := w.query
	if since := e.Time.Add(-x.span); since.After(q.Since) && since.Year() >= 1678 {
		q.Since = since
	}
	if !q.Until.IsZero() && !q.Since.Before(q.Until) {
		if err := w.delivery.Add(g.tx, e); err != nil {
			return err
		}
		return w.skip(g, e)
	}
	return w.search(ctx, g, e, &q)
}

func (x *expiry) horizon(now int64) time.Time { return time.Unix(0, now).UTC().Add(-x.span) }

func (w *watcher) leaveOut(g *group, e db.Edge) error {
	g.tooOld++
	if w.tooOld+g.tooOld <= mostNamed {
		w.Say("note: %s is too old for --retain; it closes nothing, and is not stored", w.name(e))
	}
	if err := w.skip(g, e); err != nil || !w.expiry.revived[e.Key] {
		return err
	}
	removed, err := g.tx.Remove(e)
	g.expired += int64(removed)
	return err
}

// tick tells the clock the time of a stored row, and expires what is then due.
func (w *watcher) tick(g *group, t int64) error {
	x := w.expiry
	middle, err := x.middleIfHeldUp(g.tx, t)
	now := max(x.clock.observe(t), middle)
	if err != nil || now == x.clock.Now {
		return err
	}
	horizon := x.horizon(now)
	if err := w.checkExpiry(g.tx, horizon); err != nil {
		return err
	}
	x.clock.moveTo(now)
	x.revived = nil
	removed, err := g.tx.RemoveBefore(horizon)
	g.expired += int64(removed)
	return err
}

// middleIfHeldUp returns the time that half of a large graph's edges have reached, or unset. Rows that are mistyped
// into the past, and come often, would otherwise hold the clock for ever. It reads the graph only once as
// many rows as an eighth of it have come far ahead of the clock, which in a sound stream none does.
func (x *expiry) middleIfHeldUp(tx *db.Tx, t int64) (int64, error) {
	if !isOver(x.span, x.clock.Now, t) {
		return unset, nil
	}
	x.clock.Far++
	if x.clock.Far%(largeGraph/8) != 0 {
		return unset, nil
	}
	info, err := tx.Info()
	if err != nil || info.WithTime <= largeGraph || x.clock.Far < info.WithTime/8 {
		return unset, err
	}
	x.clock.Far = 0
	middle, err := tx.NthTime((info.WithTime - 1) / 2)
	if err != nil || middle.IsZero() {
		return unset, err
	}
	return middle.UnixNano(), nil
}

// checkExpiry refuses a step that would take most of a large graph.
func (w *watcher) checkExpiry(tx *db.Tx, horizon time.Time) error {
	due, err := tx.CountBefore(horizon)
	if err != nil || due <= largeGraph/2 {
		return err
	}
	info, err := tx.Info()
	if err != nil || info.Edges <= largeGraph || 2*due <= info.Edges {
		return err
	}
	return fmt.Errorf("%w: %s of its %s are before %[4]s, and have been kept. Check --retain and the times of the last rows. "+
		"If these edges should go, run 'lcdb remove DB --before %[4]s', and watch again",
		errMassExpiry, humanize.Comma(due), render.Plural(info.Edges, "edge"), edgefile.FormatTime(horizon, info.TimeUnit))
}

// name describes an edge in a message.
func (w *watcher) name(e db.Edge) string {
	text := fmt.Sprintf("the edge %s -> %s", textual.Name(e.From), textual.Name(e.To))
	if e.Time.IsZero() {
		return text
	}
	return text + " at " + edgefile.FormatTime(e.Time, w.info.TimeUnit)
}
