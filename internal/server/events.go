package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/params"
	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/internal/textual"
)

// Limits on following, which keep followers from holding up writers.
const (
	mostFollowers       = 64
	mostCyclesPerCommit = 10_000
	longestSearch       = time.Second
	mostCommitsBehind   = 256
	mostBytesBehind     = 8 << 20
)

// feed tells followers of the cycles that commits make, in the order of the commits.
type feed struct {
	turn      chan struct{} // a lock that can be given up on; it guards followers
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
func (f *feed) prepare(ctx context.Context, graph string, tx *db.Tx) (publish func()) {
	news := map[*follower][]byte{}
	for follower := range f.followers {
		if follower.graph == graph {
			news[follower] = follower.search(ctx, tx)
		}
	}
	return func() {
		for follower, events := range news {
			if len(follower.events) == mostCommitsBehind || follower.behind.Load() > mostBytesBehind {
				close(follower.events)
				delete(f.followers, follower)
			} else if len(events) > 0 {
				follower.behind.Add(int64(len(events)))
				follower.events <- events
			}
		}
	}
}

func (f *follower) search(ctx context.Context, tx *db.Tx) (events []byte) {
	ctx, cancel := context.WithTimeoutCause(ctx, longestSearch, errors.New("the search for this commit's cycles took too long"))
	defer cancel()
	info, err := tx.Info()
	if err != nil {
		return appendIncomplete(nil, err)
	}
	q, found := f.q.Query, int64(0)
	limit := min(cmp.Or(q.Limit, mostCyclesPerCommit), mostCyclesPerCommit)
	q.Limit = limit + 1
	stream := render.NewStream(render.Style{Format: "jsonl"}, info, q)
	for cycle, err := range tx.Made(ctx, q) {
		found++
		if err == nil && (found > limit || len(events) > mostBytesBehind) {
			err = fmt.Errorf("this commit closed more than these %d cycles", found-1)
		}
		if err != nil {
			return appendIncomplete(events, err)
		}
		events = append(stream.Append(append(events, "event: cycle\ndata: "...), cycle), '\n')
	}
	return events
}

func appendIncomplete(events []byte, why error) []byte {
	return append(textual.AppendJSON(append(events, "event: incomplete\ndata: {\"error\":"...), params.AsHTTPFields(why.Error())), "}\n\n"...)
}

func (f *feed) join(ctx context.Context, newcomer *follower) error {
	if err := f.lock(ctx); err != nil {
		return err
	}
	defer f.unlock()
	if len(f.followers) == mostFollowers {
		return refusal{http.StatusTooManyRequests, fmt.Errorf("%d clients follow events, which is the limit", mostFollowers)}
	}
	if f.followers == nil {
		f.followers = map[*follower]bool{}
	}
	f.followers[newcomer] = true
	return nil
}

func (s *Server) followCycles(c *call) error {
	return c.ask(func(q *question) error {
		f := &follower{graph: c.PathValue("graph"), q: q, events: make(chan []byte, mostCommitsBehind)}
		if err := s.feed.join(c.ctx, f); err != nil {
			return err
		}
		defer f.gone.Store(true)
		out, pulse := patient{beginner{c, "text/event-stream"}}, time.NewTicker(15*time.Second)
		defer pulse.Stop()
		for text, open := []byte("event: ready\ndata: {}\n\n"), true; ; {
			if _, err := out.Write(text); err != nil || c.flush() != nil || !open {
				return nil //nolint:nilerr // there is no one left to tell
			}
			select {
			case text, open = <-f.events:
				f.behind.Add(-int64(len(text)))
				if !open {
					text = appendIncomplete(nil, errors.New("the client fell too far behind; connect again"))
				}
			case <-pulse.C:
				text = []byte(": still here\n\n")
			case <-c.ctx.Done():
				return nil
			}
		}
	})
}
