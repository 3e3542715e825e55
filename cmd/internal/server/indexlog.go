package server

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

var afterField = field{Name: "after", Help: "start after the entry with this seq, and not at the oldest that is kept; 410 if that would leave a gap", Default: ""}

// startInLog returns the seq after which a request reads.
func (c *call) startInLog() (int64, error) {
	if !c.own.Has("after") {
		return db.FromOldest, nil
	}
	after, err := command.ParseSeq(c.own.Text("after"))
	if err != nil {
		return 0, badRequest("after: %v", err)
	}
	return after, nil
}

// explainLog adds the cure to an error in reading a log.
func explainLog(err error) error {
	if errors.Is(err, db.ErrNoLog) {
		return fmt.Errorf("%w; delete it, and create it again with the field log, or with --log", err)
	}
	return err
}

func readLog(c *call) error {
	after, err := c.startInLog()
	if err != nil {
		return err
	}
	name, limit, count, isLimited := c.PathValue("index"), c.own.Int("limit"), 0, false
	entries := func(yield func(db.LogEntry, error) bool) {
		for e, err := range c.graph.IndexLog(c.ctx, name, after) {
			if isLimited = err == nil && limit > 0 && count == limit; isLimited || !yield(e, explainLog(err)) {
				return
			}
			count++
		}
	}
	if format := c.own.Text("format"); format == "csv" {
		return c.abort(render.NewLog(render.Style{Format: format}, name, c.graph.Info).Write(beginner{c, formatTypes[format]}, entries))
	}
	out := beginner{c, linesType}
	if err := render.NewLog(render.Style{Format: "jsonl"}, name, c.graph.Info).Write(out, entries); err != nil {
		return err
	}
	_, err = fmt.Fprintf(out, `{"complete":%t,"limited":%t,"entries":%d}`+"\n", !isLimited, isLimited, count)
	return err
}

// startOfStream returns the seq after which a follower is to hear of entries, or why it cannot.
func (c *call) startOfStream(name string) (after int64, err error) {
	if after, err = c.startInLog(); err != nil {
		return 0, err
	}
	if id := c.Header.Get(lastEventHeader); id != "" {
		if after, err = command.ParseSeq(id); err != nil {
			return 0, badRequest("%s: %v", lastEventHeader, err)
		}
	}
	info, err := c.graph.Info()
	if err != nil {
		return 0, err
	}
	for first, err := range c.graph.IndexLog(c.ctx, name, after) {
		return first.Seq - 1, explainLog(err)
	}
	if x, _ := render.IndexNamed(info, name); after == db.FromOldest {
		return x.Log.Last, nil
	}
	return after, nil
}

// followLog streams a log. The database is all the state there is, so a follower sets its own pace, and may come back to another server.
func (s *Server) followLog(c *call) error {
	name := c.PathValue("index")
	after, err := c.startOfStream(name)
	if err != nil {
		return err
	}
	if c.Method == http.MethodHead {
		c.begin(eventsType)
		return nil
	}
	select {
	case s.logFollowers <- struct{}{}:
		defer func() { <-s.logFollowers }()
	default:
		return refusal{http.StatusTooManyRequests, fmt.Errorf("%d clients follow logs, which is the limit", mostFollowers)}
	}
	ctx, stop := context.WithCancel(c.ctx)
	out := &eventWriter{call: c, out: bufio.NewWriterSize(patient{beginner{c, eventsType}}, 32<<10), hangUp: stop}
	var pulsing sync.WaitGroup
	defer pulsing.Wait()
	defer stop()
	out.send(fmt.Appendf(nil, "event: ready\ndata: {}\nid: %d\n\n", after), true)
	pulsing.Go(func() { out.keepAlive(ctx) })

	log, text := render.NewLog(render.Style{Format: "jsonl"}, name, c.graph.Info), []byte(nil)
	for e, err := range c.graph.FollowIndexLog(ctx, name, after) {
		if err == nil {
			text, err = log.Append(fmt.Appendf(text[:0], "event: %s\ndata: ", e.Event), e)
		}
		if ctx.Err() != nil { // the client or the server is going
			break
		}
		if err != nil {
			out.send(fmt.Appendf(nil, "event: error\ndata: {\"error\":%s}\n\n", textual.AppendJSON(nil, c.spelling().Of(explainLog(err)))), true)
			break
		}
		text = fmt.Appendf(text, "id: %d\n\n", e.Seq)
		out.send(text, e.IsLatest)
	}
	out.send(nil, true) // so that the stream ends with a whole event
	return nil
}

// eventWriter writes whole events for several goroutines.
type eventWriter struct {
	call   *call
	hangUp func() // is called if the client cannot be reached
	mu     sync.Mutex
	out    *bufio.Writer
}

func (w *eventWriter) send(event []byte, isUrgent bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if _, err := w.out.Write(event); err != nil || (isUrgent && (w.out.Flush() != nil || w.call.flush() != nil)) {
		w.hangUp()
	}
}

func (w *eventWriter) keepAlive(ctx context.Context) {
	for pulse := time.Tick(pulseInterval); ; {
		select {
		case <-pulse:
			w.send([]byte(pulseComment), true)
		case <-ctx.Done():
			return
		}
	}
}
