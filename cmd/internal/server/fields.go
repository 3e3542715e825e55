package server

import (
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/query"
)

// fields is a request's query string, divided into the query's fields and the route's own.
type fields struct {
	query query.Values
	own   command.Own
}

// serve reads what the route needs, and has it answered.
func (c *call) serve() (err error) {
	if r := c.route; r.query || r.fields != nil || r.method != "GET" { // a plain GET ignores its query string
		err = c.readFields()
	}
	if err == nil && c.route.describes {
		c.info, err = c.graph.Info()
	}
	if err != nil {
		return err
	}
	return c.route.answer(c)
}

func (c *call) readFields() error {
	given, err := url.ParseQuery(c.URL.RawQuery)
	if err != nil {
		return badRequest("the query string: %v", err)
	}
	c.fields = fields{query.Values{}, command.NewOwn(c.route.fields)}
	for name, values := range given {
		if slices.ContainsFunc(values, func(value string) bool { return !utf8.ValidString(value) }) {
			return badRequest("the field %.60q is not UTF-8", name)
		}
		if name == "k" {
			name = "max_length"
		}
		switch own, option := c.route.field(name), strings.ReplaceAll(name, "_", "-"); {
		case own != nil && !own.Repeats && len(slices.Compact(slices.Clone(values))) > 1:
			return badRequest("%s is given more than once", name)
		case own != nil:
			for _, value := range values {
				if err := c.own.Set(*own, value); err != nil {
					return badRequest("%s %v", name, err)
				}
			}
		case c.route.takes(option):
			c.query[option] = append(c.query[option], values...)
		default:
			return badRequest("this route has no field %.60q", name)
		}
	}
	if name := c.route.field("name"); name != nil && !name.Repeats && !c.own.Has("name") {
		return badRequest("say which vertex with name")
	}
	return nil
}
