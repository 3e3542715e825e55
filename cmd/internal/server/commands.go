package server

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// formatTypes are the media types of the formats that a request may choose.
var formatTypes = map[string]string{"jsonl": linesType, "csv": "text/csv; charset=utf-8", "svg": "image/svg+xml"}

// commandRoutes makes a route of each row of the table of commands.
func commandRoutes() (routes []route) {
	for _, row := range command.Table {
		r := route{method: "GET", path: graphPath + "/" + row.Name, summary: row.Summary, query: true, except: row.Refuses}
		r.result, r.line, r.tables = row.Forms.JSON, row.Forms.Line, row.Forms.Tables
		r.answer = func(c *call) error { return c.ask(func(q *question) error { return c.run(row, q) }) }
		for _, o := range row.Own {
			if o.In(command.HTTP) {
				r.fields = append(r.fields, field{o.FieldName(), kindOf(o), o.Usage()})
			}
		}
		r.formats = slices.DeleteFunc(slices.Clone(row.Formats), func(format string) bool { return formatTypes[format] == "" })
		if len(r.formats) > 0 {
			r.fields = append(r.fields, field{"format", "string", "download as " + message.Alternatives(r.formats) + "; a failure may then break the connection"})
		}
		if row.Lists {
			r.media, r.line = linesType, column.AnyOf(r.line, endType)
			r.summary += `, as JSON Lines; the last line has "complete", and "error" if one cut the list short`
		} else {
			r.fields = append(r.fields, progressField)
		}
		routes = append(routes, r)
	}
	return routes
}

func kindOf(o command.Option) string {
	switch o.Default.(type) {
	case bool:
		return "boolean"
	case int, uint64:
		return "integer"
	}
	return "string"
}

// format returns the format that the request chose, or "".
func (c *call) format(q *question) (string, error) {
	format := q.own.Get("format")
	if format != "" && !slices.Contains(c.route.formats, format) {
		return "", badRequest("format must be %s", message.Alternatives(c.route.formats))
	}
	if format != "" && q.Progress != nil {
		return "", badRequest("a download has no place for progress")
	}
	return format, nil
}

func ownOptions(row *command.Command, q *question) (command.Own, error) {
	own := row.NewOwn()
	for _, o := range row.Own {
		if name := o.FieldName(); q.own.Has(name) {
			if err := own.Set(o, q.own.Get(name)); err != nil {
				return own, badRequest("%s %v", name, err)
			}
		}
	}
	return own, row.CheckOwn(own)
}

func (c *call) run(row *command.Command, q *question) error {
	own, errOwn := ownOptions(row, q)
	format, errFormat := c.format(q)
	if err := cmp.Or(errOwn, errFormat, row.CheckEnds(q.Values(0))); err != nil {
		return err
	}
	call := &command.Call{Graph: &c.graph.Reader, Query: q.Query, Own: own, Style: render.Style{Format: "json"}, Out: beginner{c, jsonType}}
	call.Notify = func(notice message.Notice) { c.w.Header().Add(noticeHeader, c.spelling().Of(notice)) }
	switch {
	case row.Lists && cmp.Or(format, "jsonl") == "jsonl":
		return c.streamCycles(q)
	case format != "":
		call.Style.Format, call.Out = format, beginner{c, formatTypes[format]}
		return c.abort(row.Run(c.ctx, call))
	case row.Answer != nil:
		answer, err := row.Answer(c.ctx, call)
		if err != nil {
			return err
		}
		return c.reply(answer)
	}
	err := row.Run(c.ctx, call)
	if errors.Is(err, command.ErrTimeout) && c.answered { // the result says that it is not complete
		return nil
	}
	return err
}

func (c *call) streamCycles(q *question) error {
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
	text = fmt.Appendf(text, `{"complete":%t,"limited":%t,"%ss":%d}`+"\n", !limited, limited, render.Noun(q.HasEnds()), count)
	return send()
}
