package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// mostNamed is how many edges a watch names as too old, before it only counts them.
const mostNamed = 10

// expire drops the edges that the next one makes too old, and tells the user of a time that is out of
// line. It runs before each edge, so that cycles do not depend on how edges were grouped.
func (w *watcher) expire(ctx context.Context, tx *db.Tx, e db.Edge) (standing, error) {
	r := w.retain
	before := r.now
	first := before.IsZero() && len(r.leaps) == 0
	if first && w.info.WithTime > 0 {
		fits, err := mostAreSince(ctx, tx, e.Time.Add(-r.span))
		if err != nil {
			return current, err
		}
		if fits {
			r.now = e.Time
		}
	}
	verdict := r.observe(e.Time)
	if !first || w.info.WithTime > 0 { // the first time of a graph is ahead of nothing
		w.reportStanding(verdict, e)
	}
	if r.now.Equal(before) {
		return verdict, nil
	}
	_, err := tx.RemoveBefore(r.horizon())
	return verdict, err
}

// mostAreSince reports whether half or more of a sample of the graph's times are at or after a time.
func mostAreSince(ctx context.Context, tx *db.Tx, horizon time.Time) (bool, error) {
	const sampleSize = 1000
	seen, since := 0, 0
	for e, err := range tx.Edges(ctx) {
		if err != nil {
			return false, err
		}
		if e.Time.IsZero() {
			continue
		}
		seen++
		if !e.Time.Before(horizon) {
			since++
		}
		if seen == sampleSize {
			break
		}
	}
	return 2*since >= seen, nil
}

func (w *watcher) reportStanding(verdict standing, e db.Edge) {
	switch {
	case verdict == leaping && !w.leapReported:
		w.Say("note: %s is far ahead of the edges before it; it is stored, and nothing expires by its time until later rows confirm it", w.name(e))
	case verdict == disputing:
		w.Say("note: %s is too old for --retain, unless the row before it is mistyped; it closes nothing, and is stored until later rows tell", w.name(e))
	case verdict == tooOld:
		w.tooOld++
		if w.tooOld <= mostNamed {
			w.Say("note: %s is too old for --retain; it closes nothing, and is not stored", w.name(e))
		}
	}
	w.leapReported = verdict == leaping
}

// name describes an edge in a message.
func (w *watcher) name(e db.Edge) string {
	text := fmt.Sprintf("the edge %s -> %s", textual.Name(e.From), textual.Name(e.To))
	if e.Time.IsZero() {
		return text
	}
	return text + " at " + edgefile.FormatTime(e.Time, w.info.TimeUnit)
}
