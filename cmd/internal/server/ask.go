package server

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"runtime"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// question is a request that holds a query.
type question struct {
	query.Query
	// info is read only if the query has to do with attributes, since that takes as long as a small query.
	info db.Info
}

var errTimeout = refusal{http.StatusGatewayTimeout, fmt.Errorf("%w by the query's timeout", command.ErrTimeout)}

// limitTime makes the call end after its field timeout, unless that is zero.
func (c *call) limitTime(timeout time.Duration) (cancel context.CancelFunc) {
	if timeout == 0 {
		return func() {}
	}
	c.ctx, cancel = context.WithTimeoutCause(c.ctx, timeout, errTimeout)
	return cancel
}

// noticeHeader carries what the command line would say on standard error beside a result.
const noticeHeader = "Lcdb-Notice"

// notify also tells a client that follows the progress, since the header may have gone out with the first line of that.
func (c *call) notify(notice message.Notice) {
	text := c.spelling().Of(notice)
	c.w.Header().Add(noticeHeader, text)
	if c.own.IsOn("progress") && c.Method != http.MethodHead {
		c.unsent = fmt.Appendf(c.unsent, `{"progress":{"cycles":0,"done":0},"notice":%s}`+"\n", textual.AppendJSON(nil, text))
	}
}

// asking makes a route's answer of one that takes the request's query.
func asking(answer func(*call, *question) error) func(*call) error {
	return func(c *call) error { return c.ask(func(q *question) error { return answer(c, q) }) }
}

// ask reads the request's query, and calls answer within its timeout.
func (c *call) ask(answer func(*question) error) (err error) {
	command.ImplyLength(c.query, c.route.except)
	if row := command.Named(c.own.Text("command")); row != nil {
		command.ImplyLength(c.query, row.Refuses)
	}
	q := new(question)
	if command.ConcernEdges(c.query) {
		q.info, err = c.graph.Info()
		if err != nil {
			return err
		}
	}
	request, err := command.Parse(c.query, command.TimeUnit(q.info))
	if err != nil {
		return err
	}
	notices, err := precheck.Notices(c.ctx, &c.graph.Reader, q.info, c.query)
	if err != nil {
		return err
	}
	if notice := precheck.UnfilteredBaseline(c.ctx, &c.graph.Reader, request.Query); notice != nil {
		notices = append(notices, notice)
	}
	for _, notice := range notices {
		c.notify(notice)
	}
	q.Query, q.Threads = request.Query, min(request.Threads, runtime.GOMAXPROCS(0))
	defer c.limitTime(request.Timeout)()
	if c.own.IsOn("progress") {
		if c.own.Text("format") != "" {
			return badRequest("a download has no place for progress")
		}
		q.Progress = func(p query.Progress) {
			c.begin(linesType)
			_, _ = fmt.Fprintf(c.w, `{"progress":{"cycles":%d,"done":%.4f}}`+"\n", p.Cycles, p.Done) // a client that is gone cancels the query
			_ = c.flush()
		}
	}
	if c.Method == http.MethodHead {
		return answerHead(c, q)
	}
	return answer(q)
}

func (s *Server) listGraphs(c *call) error {
	return c.reply(object{"graphs": append([]string{}, c.database.Graphs()...), "read_only": s.ReadOnly})
}

func (s *Server) describeGraph(c *call) error {
	return c.reply(render.NewInfoJSON(c.info, c.database.Graphs()))
}

// describePeriod answers with the earliest and the latest time, if any edge has one.
func describePeriod(c *call) error {
	first, last, err := c.graph.Period(c.ctx)
	if err != nil {
		return err
	}
	period := object{"steps": timetext.IsStep(last, c.info.TimeUnit)}
	if !last.IsZero() {
		period["first"], period["last"] = edgefile.FormatTime(first, c.info.TimeUnit), edgefile.FormatTime(last, c.info.TimeUnit)
	}
	return c.reply(period)
}

// beginner sends the status with the first bytes, so that an earlier error can have its own.
type beginner struct {
	*call
	contentType string
}

func (b beginner) Write(p []byte) (int, error) {
	b.begin(b.contentType)
	b.answered = true
	return b.w.Write(p)
}

// abort breaks the connection after a failure in a format that has no place to report it.
func (c *call) abort(err error) error {
	if err != nil && c.streaming {
		panic(http.ErrAbortHandler)
	}
	return err
}

func pageOfCycles(c *call, q *question) error {
	const usual, largest = 20, 1000
	q.Limit = cmp.Or(q.Limit, usual)
	if q.Limit > largest {
		return badRequest("a page holds at most %d cycles", largest)
	}
	bare, offset := c.own.IsOn("bare"), c.own.Int("offset")
	q.Limit += int64(offset)
	found, next, err := c.graph.Page(c.ctx, q.Query, c.own.Text("cursor"))
	if err != nil {
		return err
	}
	found = found[min(offset, len(found)):]
	stream := render.NewStream(render.Style{Format: "jsonl"}, c.info, q.Query)
	cycles, pictures := []json.RawMessage{}, []object{}
	for _, cycle := range found {
		cycles = append(cycles, stream.Append(nil, cycle))
		if bare {
			pictures = append(pictures, c.pictureOf(bare, cycle))
		}
	}
	page := object{"cycles": cycles, "next": next}
	if bare {
		page["pictures"] = pictures
	}
	if picture := c.pictureOf(bare, found...); len(picture) > 0 {
		page["picture"] = picture
	}
	return c.reply(page)
}
