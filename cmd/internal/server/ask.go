package server

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"runtime"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/precheck"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// question is a request that holds a query.
type question struct {
	fields
	query.Query
	// info is read only if the query has to do with attributes, since that takes as long as a small query.
	info db.Info
}

var errTimeout = refusal{http.StatusGatewayTimeout, fmt.Errorf("%w by the query's timeout", command.ErrTimeout)}

// noticeHeader carries what the command line would say on standard error beside a result.
const noticeHeader = "Lcdb-Notice"

// ask reads the request's query, and calls answer within its timeout.
func (c *call) ask(answer func(*question) error) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	command.ImplyLength(f.query, c.route.except)
	if row := command.Named(f.own.Get("command")); row != nil {
		command.ImplyLength(f.query, row.Refuses)
	}
	q := &question{fields: f}
	if command.ConcernEdges(f.query) {
		q.info, err = c.graph.Info()
		if err != nil {
			return err
		}
	}
	request, err := command.Parse(f.query, command.TimeUnit(q.info))
	if err != nil {
		return err
	}
	notices, err := precheck.Notices(c.ctx, &c.graph.Reader, q.info, f.query)
	if err != nil {
		return err
	}
	if notice := precheck.UnfilteredBaseline(c.ctx, &c.graph.Reader, request.Query); notice != nil {
		notices = append(notices, notice)
	}
	for _, notice := range notices {
		c.w.Header().Add(noticeHeader, c.spelling().Of(notice))
	}
	q.Query, q.Threads = request.Query, min(request.Threads, runtime.GOMAXPROCS(0))
	if request.Timeout > 0 {
		var cancel context.CancelFunc
		c.ctx, cancel = context.WithTimeoutCause(c.ctx, request.Timeout, errTimeout)
		defer cancel()
	}
	if on, err := f.on("progress"); err != nil {
		return err
	} else if on {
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
	return c.reply(object{"graphs": append([]string{}, s.database.Graphs()...), "read_only": s.ReadOnly})
}

func (s *Server) describeGraph(c *call) error {
	info, err := c.graph.Info()
	if err != nil {
		return err
	}
	return c.reply(render.NewInfoJSON(info, s.database.Graphs()))
}

// describePeriod answers with the earliest and the latest time, if any edge has one.
func describePeriod(c *call) error {
	info, err := c.graph.Info()
	if err != nil {
		return err
	}
	first, last, err := c.graph.Period(c.ctx)
	if err != nil {
		return err
	}
	period := object{"steps": timetext.IsStep(last, info.TimeUnit)}
	if !last.IsZero() {
		period["first"], period["last"] = edgefile.FormatTime(first, info.TimeUnit), edgefile.FormatTime(last, info.TimeUnit)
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

func pageOfCycles(c *call) error {
	const usual, largest = 20, 1000
	return c.ask(func(q *question) error {
		q.Limit = cmp.Or(q.Limit, usual)
		if q.Limit > largest {
			return badRequest("a page holds at most %d cycles", largest)
		}
		info, err := c.graph.Info()
		if err != nil {
			return err
		}
		bare, err := q.on("bare")
		if err != nil {
			return err
		}
		found, next, err := c.graph.Page(c.ctx, q.Query, q.own.Get("cursor"))
		if err != nil {
			return err
		}
		stream := render.NewStream(render.Style{Format: "jsonl"}, info, q.Query)
		cycles, pictures := []json.RawMessage{}, []object{}
		for _, cycle := range found {
			cycles = append(cycles, stream.Append(nil, cycle))
			if bare {
				pictures = append(pictures, pictureOf(info, bare, cycle))
			}
		}
		page := object{"cycles": cycles, "next": next}
		if bare {
			page["pictures"] = pictures
		}
		if picture := pictureOf(info, bare, found...); len(picture) > 0 {
			page["picture"] = picture
		}
		return c.reply(page)
	})
}
