package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Limits on following, which keep followers from holding up writers.
const (
	mostFollowers       = 64
	mostCyclesPerCommit = 10_000
	longestSearch       = time.Second
	mostCommitsBehind   = 256
	mostBytesBehind     = 8 << 20
)

// What all streams of events share.
const (
	eventsType      = "text/event-stream"
	lastEventHeader = "Last-Event-ID"
	// An idle stream has a comment now and then, which keeps proxies from closing it.
	pulseComment  = ": still here\n\n"
	pulseInterval = 15 * time.Second
)

// feed tells followers of the cycles that commits make, in the order of the commits.
type feed struct {
	turn      chan struct{} // a lock that can be given up on; it guards the rest
	positions map[string]position
	followers map[*follower]bool
}

type follower struct {
	graph  string
	q      *question
	events chan []byte // closed if the follower falls behind
	behind atomic.Int64
	gone   atomic.Bool
}

func (f *feed) lock(ctx context.Context) error {
	select {
	case f.turn <- struct{}{}:
	case <-ctx.Done():
		return context.Cause(ctx)
	}
	for follower := range f.followers {
		if follower.gone.Load() {
			delete(f.followers, follower)
		}
	}
	return nil
}

func (f *feed) unlock() { <-f.turn }

// prepare finds each follower's cycles, and returns what sends them once they are durable.
func (f *feed) prepare(ctx context.Context, graph string, tx *db.Tx) (publish func(revision string)) {
	news := map[*follower][][]byte{}
	for follower := range f.followers {
		if follower.graph == graph {
			news[follower] = follower.search(ctx, tx)
		}
	}
	return func(revision string) { f.publish(graph, revision, func(f *follower) [][]byte { return news[f] }) }
}

// publish moves a graph on to a revision, unless it is there, and sends each of its followers some events.
func (f *feed) publish(graph, revision string, eventsOf func(*follower) [][]byte) {
	at := f.position(graph)
	if at.revision == revision {
		return
	}
	at.commits, at.revision = at.commits+1, revision
	f.positions[graph] = at
	for follower := range f.followers {
		switch events := eventsOf(follower); {
		case follower.graph != graph:
		case len(follower.events) == mostCommitsBehind || follower.behind.Load() > mostBytesBehind:
			close(follower.events)
			delete(f.followers, follower)
		case len(events) > 0 || len(follower.events) == 0: // an id alone is not worth a backlog
			text := at.withIDs(events)
			follower.behind.Add(int64(len(text)))
			follower.events <- text
		}
	}
}

// catchUp tells the followers if another process has changed a graph. The server has not seen the cycles of that.
func (f *feed) catchUp(graph string, now *db.Reader) error {
	info, err := now.Info()
	if err == nil {
		f.publish(graph, info.Revision, func(*follower) [][]byte { return [][]byte{[]byte(missedEvent)} })
	}
	return err
}

// followOthers calls catchUp after each commit, until ctx ends or the graph is gone.
func (f *feed) followOthers(ctx context.Context, name string, g *db.Graph, revision string) (err error) {
	for err == nil {
		if revision, err = g.AwaitChange(ctx, revision); err == nil {
			err = f.lock(ctx)
		}
		if err == nil {
			err = f.catchUp(name, &g.Reader)
			f.unlock()
		}
	}
	return err
}

// search returns the transaction's events for one follower. Each lacks its id and the empty line that ends it.
func (f *follower) search(ctx context.Context, tx *db.Tx) (events [][]byte) {
	ctx, cancel := context.WithTimeoutCause(ctx, longestSearch, errors.New("the search for this commit's cycles took too long"))
	defer cancel()
	info, err := tx.Info()
	if err != nil {
		return [][]byte{incomplete(err)}
	}
	q, found, size := f.q.Query, int64(0), 0
	limit := min(cmp.Or(q.Limit, mostCyclesPerCommit), mostCyclesPerCommit)
	q.Limit = limit + 1
	stream := render.NewStream(render.Style{Format: "jsonl"}, info, q)
	for cycle, err := range tx.Made(ctx, q) {
		found++
		if err == nil && (found > limit || size > mostBytesBehind) {
			err = fmt.Errorf("this commit closed more than these %d cycles", found-1)
		}
		if err != nil {
			return append(events, incomplete(err))
		}
		event := stream.Append([]byte("event: cycle\ndata: "), cycle)
		events = append(events, event)
		size += len(event)
	}
	return events
}

func incomplete(why error) []byte {
	reason := textual.AppendJSON(nil, command.AsHTTPFields.Of(why))
	return fmt.Appendf(nil, "event: incomplete\ndata: {\"error\":%s}\n", reason)
}

// join returns the position after which the newcomer hears of every commit.
func (f *feed) join(ctx context.Context, newcomer *follower, g *db.Graph) (position, error) {
	if err := f.lock(ctx); err != nil {
		return position{}, err
	}
	defer f.unlock()
	if len(f.followers) == mostFollowers {
		return position{}, refusal{http.StatusTooManyRequests, fmt.Errorf("%d clients follow events, which is the limit", mostFollowers)}
	}
	if err := f.catchUp(newcomer.graph, &g.Reader); err != nil {
		return position{}, err
	}
	f.followers[newcomer] = true
	return f.position(newcomer.graph), nil
}

func (s *Server) followCycles(c *call) error {
	return c.ask(func(q *question) error {
		f := &follower{graph: c.PathValue("graph"), q: q, events: make(chan []byte, mostCommitsBehind)}
		at, err := s.feed.join(c.ctx, f, c.graph)
		if err != nil {
			return err
		}
		defer f.gone.Store(true)
		ctx, stop := context.WithCancelCause(c.ctx)
		defer stop(nil)
		go func() { stop(s.feed.followOthers(ctx, f.graph, c.graph, at.revision)) }()
		out, pulse := patient{beginner{c, eventsType}}, time.NewTicker(pulseInterval)
		defer pulse.Stop()
		for text, open := at.greeting(c.Header.Get(lastEventHeader)), true; ; {
			if _, err := out.Write(text); err != nil || c.flush() != nil || !open {
				return nil //nolint:nilerr // there is no one left to tell
			}
			select {
			case text, open = <-f.events:
				f.behind.Add(-int64(len(text)))
				if !open {
					text = append(incomplete(errors.New("the client fell too far behind; connect again")), '\n')
				}
			case <-pulse.C:
				text = []byte(pulseComment)
			case <-ctx.Done():
				if c.ctx.Err() != nil {
					return nil
				}
				text, open = append(incomplete(context.Cause(ctx)), '\n'), false
			}
		}
	})
}
