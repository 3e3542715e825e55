package cli

import (
	"context"
	"errors"
	"time"

	"github.com/lcdb-go/lcdb/query"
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
			if err := w.giveNotices(ctx, 1); err != nil && !errors.Is(err, query.ErrInvalid) { // so few edges justify no refusal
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
	_, err = w.ReadQuery(ctx, w.options, &w.graph.Reader, info)
	w.noticed = err == nil
	return err
}
