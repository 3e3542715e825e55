package cli

import (
	"context"
	"time"

	"github.com/lcdb-go/lcdb/internal/app/command"
	"github.com/lcdb-go/lcdb/internal/app/precheck"
)

// The notices on a query judge by the graph's first edges, and one row alone would mislead them. So a watch gives
// them once it has enough edges, or the stream pauses or ends.
const (
	edgesToJudge = 200
	longPause    = time.Second
)

// next returns the next row, once it has come.
func (w *watcher) next(ctx context.Context) (next arrival, isOpen bool, err error) {
	if !w.noticed && w.rows.New > 0 {
		select {
		case next, isOpen = <-w.arrivals:
			return next, isOpen, nil
		case <-time.After(longPause):
			if err := w.giveNotices(ctx, 1); err != nil {
				return next, false, err
			}
		}
	}
	next, isOpen = <-w.arrivals
	return next, isOpen, nil
}

// giveNotices gives those that a query of the graph would, unless that has been done or the edges are too few.
func (w *watcher) giveNotices(ctx context.Context, leastEdges int64) error {
	if w.noticed {
		return nil
	}
	info, err := w.graph.Info()
	if err != nil || info.Edges < leastEdges {
		return err
	}
	w.noticed, w.noticedCurrencies = true, precheck.Currencies(w.query, info) != nil
	_, err = w.request(ctx, w.options, &w.graph.Reader, info)
	return err
}

// giveLastNotices is for the end of the input, when the reader can tell which currencies it has met.
func (w *watcher) giveLastNotices(ctx context.Context) error {
	err := w.giveNotices(ctx, 1)
	info := w.info
	info.Hints = w.reader.Schema().Hints
	if notice := precheck.Currencies(w.query, info); notice != nil && !w.noticedCurrencies {
		w.Say("note: %s", command.AsFlags.Of(notice))
	}
	return err
}
