package db

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/indexing"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
)

// LogInfo describes the log of an index.
type LogInfo struct {
	// Keep is how long an entry stays at least. It is zero if the index has no log.
	Keep time.Duration
	// First and Last are the [LogEntry.Seq] of the entries that are kept. If there is none, First is Last+1.
	First, Last int64
}

// LogEntry says that a cycle came into an index, or left it.
type LogEntry struct {
	// Seq rises without gaps, from 1. A log that takes the place of a dropped one that had entries goes on from those, and leaves out one number.
	Seq   int64
	Event index.Event
	// At is the time of the commit.
	At time.Time
	// Cycle has the names and the attributes that it had then.
	Cycle Cycle
	// IsLatest says that no entry followed when this one was read.
	IsLatest bool
}

// FromOldest takes the place of a [LogEntry.Seq], to start at the oldest entry that is kept.
const FromOldest = -1

// IndexLog yields the committed entries of an index's log that come after a [LogEntry.Seq]. If some of those have
// expired, or the log that gave it out has been dropped, or the log has never come that far, it fails with [ErrLogGap].
// See [IndexOptions.Log].
func (r *Reader) IndexLog(ctx context.Context, name string, after int64) iter.Seq2[LogEntry, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(LogEntry) error) error {
		return (&logReader{name: name, after: after}).read(ctx, view, yield)
	})
}

// FollowIndexLog is [Reader.IndexLog], but at the end of the log it waits for the commits of any process, until ctx ends.
// It fails if the index is dropped, even if another takes its name.
func (g *Graph) FollowIndexLog(ctx context.Context, name string, after int64) iter.Seq2[LogEntry, error] {
	return yielding(ctx, func(yield func(LogEntry) error) error {
		l := &logReader{name: name, after: after}
		for {
			err := g.read(ctx, func(ctx context.Context, view *store.View) error { return l.read(ctx, view, yield) })
			if err == nil {
				_, err = g.store.Await(ctx, g.name, l.isBehind)
			}
			if err != nil {
				return err
			}
		}
	})
}

// logReader is a place in one log.
type logReader struct {
	name  string
	after int64
	stamp int64 // of the log, once it has been read
}

func (l *logReader) isBehind(r *store.Record) bool {
	x := r.Index(l.name)
	return x == nil || x.Log.Stamp != l.stamp || x.Log.Last != l.after
}

func (l *logReader) read(ctx context.Context, view *store.View, yield func(LogEntry) error) error {
	x := view.Index(l.name)
	switch {
	case x == nil:
		return fmt.Errorf("%w: %q", ErrNoIndex, l.name)
	case l.stamp != 0 && l.stamp != x.Log.Stamp:
		return fmt.Errorf("%w: index %q has been dropped and created again; read its cycles anew", ErrLogGap, l.name)
	case !x.HasLog():
		return fmt.Errorf("%w: %q", ErrNoLog, l.name)
	case l.after == FromOldest:
		l.after = x.Log.First - 1
	}
	l.stamp = x.Log.Stamp
	var failure error
	keys, isPerEdge := view.LogKeys(x), x.Definition.IsPerEdge()
	err := x.Log.Read(ctx, keys, l.after, func(e index.Entry) bool {
		var c Cycle
		if c, failure = loggedCycle(e.Named, isPerEdge); failure == nil {
			l.after, failure = e.Seq, yield(LogEntry{e.Seq, e.Event, e.At, c, e.Seq == x.Log.Last})
		}
		return failure == nil
	})
	return cmp.Or(failure, err, keys.Close())
}

func loggedCycle(named index.Named, isPerEdge bool) (c Cycle, err error) {
	c = Cycle{page: &page{choices: named.Choices}, length: uint32(len(named.Steps))}
	if isPerEdge {
		c.page.edges, err = indexing.EdgesOf(named)
		return c, err
	}
	c.page.names = make([]string, len(named.Steps))
	for i := range named.Steps {
		c.page.names[i] = named.Steps[i].Vertex
	}
	return c, nil
}
