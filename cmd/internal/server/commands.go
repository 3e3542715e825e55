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
		r := route{method: "GET", path: graphPath + "/" + row.Name, summary: row.Summary, query: true, except: row.Refuses, fields: slices.Clone(row.Own)}
		r.result, r.line, r.tables = row.Forms.JSON, row.Forms.Line, row.Forms.Tables
		r.answer = asking(func(c *call, q *question) error { return c.run(row, q) })
		r.formats = slices.DeleteFunc(slices.Clone(row.Formats), func(format string) bool { return formatTypes[format] == "" })
		if len(r.formats) > 0 {
			r.fields = append(r.fields, textField("format", "download as "+message.Alternatives(r.formats)+"; a failure may then break the connection", r.formats...))
		}
		switch {
		case row.Lists:
			r.media, r.line = linesType, column.AnyOf(r.line, endType)
			r.summary += `, as JSON Lines; the last line has "complete", and "error" if one cut the list short`
		case row.PerRow:
			r.media = linesType
			r.summary += ", as JSON Lines; a failure after the first line breaks the connection"
		default:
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

func (c *call) run(row *command.Command, q *question) error {
	if err := cmp.Or(row.CheckOwn(c.own), row.CheckEnds(q.Values(0))); err != nil {
		return err
	}
	call := &command.Call{Graph: &c.graph.Reader, Query: q.Query, Own: c.own, Style: render.Style{Format: "json"}, Out: beginner{c, jsonType}}
	call.Notify = c.notify
	switch format := c.own.Text("format"); {
	case row.Lists && cmp.Or(format, "jsonl") == "jsonl":
		return c.streamCycles(q)
	case format != "" || row.PerRow:
		format = cmp.Or(format, "jsonl")
		call.Style.Format, call.Out = format, beginner{c, formatTypes[format]}
		if err := row.Run(c.ctx, call); !call.IsBestSoFar {
			return c.abort(err)
		}
		return nil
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
