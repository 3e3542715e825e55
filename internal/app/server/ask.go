package server

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"runtime"
	"slices"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/app/params"
	"github.com/lcdb-go/lcdb/internal/app/precheck"
	"github.com/lcdb-go/lcdb/internal/app/render"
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

var errTimeout = refusal{http.StatusGatewayTimeout, errors.New("cut short by the query's timeout")}

// noticeHeader carries what the command line would say on standard error beside a result.
const noticeHeader = "Lcdb-Notice"

// ask reads the request's query, and calls answer within its timeout.
func (c *call) ask(answer func(*question) error) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	q := &question{fields: f}
	if params.ConcernEdges(f.query) {
		q.info, err = c.graph.Info()
		if err != nil {
			return err
		}
	}
	request, err := params.Parse(f.query, params.TimeUnit(q.info))
	if err != nil {
		return err
	}
	notices, err := precheck.Notices(c.ctx, &c.graph.Reader, q.info, f.query)
	if err != nil {
		return err
	}
	for _, notice := range notices {
		c.w.Header().Add(noticeHeader, params.AsHTTPFields(notice))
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

func listCycles(c *call) error {
	return c.ask(func(q *question) error {
		if format := cmp.Or(q.own.Get("format"), "jsonl"); format != "jsonl" {
			return download(c, q, format)
		}
		stream, text, count := render.NewStream(render.Style{Format: "jsonl"}, q.info, q.Query), make([]byte, 0, 8<<10), int64(0)
		send := func() error {
			c.begin(linesType)
			_, err := c.w.Write(text)
			text = text[:0]
			return err
		}
		for cycle, err := range c.graph.Cycles(c.ctx, q.Query) {
			if err != nil && (count > 0 || c.ctx.Err() != nil) {
				return errors.Join(send(), err)
			}
			if err != nil {
				return err
			}
			text, count = stream.Append(text, cycle), count+1
			if len(text) > 32<<10 {
				if err := send(); err != nil {
					return err
				}
			}
		}
		limited := q.Limit > 0 && count == q.Limit
		text = fmt.Appendf(text, `{"complete":%t,"limited":%t,"cycles":%d}`+"\n", !limited, limited, count)
		return send()
	})
}

// beginner sends the status with the first bytes, so that an earlier error can have its own.
type beginner struct {
	*call
	contentType string
}

func (b beginner) Write(p []byte) (int, error) {
	b.begin(b.contentType)
	return b.w.Write(p)
}

// abort breaks the connection after a failure in a format that has no place to report it.
func (c *call) abort(err error) error {
	if err != nil && c.streaming {
		panic(http.ErrAbortHandler)
	}
	return err
}

// formatTypes are the media types of the formats in which cycles are listed.
var formatTypes = map[string]string{"jsonl": linesType, "csv": "text/csv; charset=utf-8", "svg": "image/svg+xml"}

var errFormat = badRequest("format must be jsonl, csv or svg")

func download(c *call, q *question, format string) error {
	contentType, known := formatTypes[format]
	if !known {
		return errFormat
	}
	info, err := c.graph.Info()
	if err != nil {
		return err
	}
	return c.abort(render.Cycles(c.ctx, beginner{c, contentType}, &c.graph.Reader, info, q.Query, render.Style{Format: format}))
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

// pictureOf returns an empty object if there is no cycle, or too much to draw.
func pictureOf(info db.Info, bare bool, cycles ...db.Cycle) object {
	picture := render.NewPicture(info)
	picture.Bare = bare
	if len(cycles) == 0 || slices.ContainsFunc(cycles, func(c db.Cycle) bool { return picture.Add(c) != nil }) {
		return object{}
	}
	return object{"svg": string(picture.SVG()), "names": picture.Names, "arrows": picture.Cycles}
}

func countCycles(c *call) error {
	return c.ask(func(q *question) error {
		counts, err := c.graph.Count(c.ctx, q.Query)
		if err != nil && statusOf(err) != http.StatusGatewayTimeout {
			return err
		}
		return render.Counts(beginner{c, jsonType}, "json", counts)
	})
}

func rank(c *call) error {
	return c.ask(func(q *question) error {
		n, errN := q.number("n", 20, 1<<30)
		edges, errEdges := q.on("edges")
		if err := cmp.Or(errN, errEdges); err != nil {
			return err
		}
		scores, err := c.graph.Top(c.ctx, q.Query, query.Ranking{N: n, Edges: edges})
		var text bytes.Buffer
		err = cmp.Or(err, render.Scores(&text, render.Style{Format: "json"}, scores, q.Query, edges))
		if err != nil {
			return err
		}
		return c.reply(json.RawMessage(text.Bytes())) // on one line
	})
}
