package server

import (
	"cmp"
	"context"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/cmd/internal/command"
	"github.com/lcdb-go/lcdb/query"
)

// fields is a request's query string, divided into the query's fields and the route's own.
type fields struct {
	query query.Values
	own   url.Values
}

func (c *call) fields() (fields, error) {
	given, err := url.ParseQuery(c.URL.RawQuery)
	if err != nil {
		return fields{}, badRequest("the query string: %v", err)
	}
	f := fields{query.Values{}, url.Values{}}
	for name, values := range given {
		if slices.ContainsFunc(values, func(value string) bool { return !utf8.ValidString(value) }) {
			return f, badRequest("the field %.60q is not UTF-8", name)
		}
		if name == "k" {
			name = "max_length"
		}
		option := strings.ReplaceAll(name, "_", "-")
		own := slices.IndexFunc(c.route.fields, func(f field) bool { return f.name == name })
		switch {
		case own >= 0:
			if c.route.fields[own].kind != listKind && len(slices.Compact(slices.Clone(values))) > 1 {
				return f, badRequest("%s is given more than once", name)
			}
			f.own[name] = values
		case c.route.takes(option):
			f.query[option] = append(f.query[option], values...)
		default:
			return f, badRequest("this route has no field %.60q", name)
		}
	}
	return f, nil
}

func (f fields) number(name string, fallback, most int) (int, error) {
	if !f.own.Has(name) {
		return fallback, nil
	}
	n, err := strconv.Atoi(f.own.Get(name))
	if err != nil || n < 0 || n > most {
		return 0, badRequest("%s must be a whole number from 0 to %d", name, most)
	}
	return n, nil
}

func (f fields) on(name string) (bool, error) {
	on, err := strconv.ParseBool(cmp.Or(f.own.Get(name), strconv.FormatBool(f.own.Has(name))))
	if err != nil {
		return false, badRequest("%s must be true or false", name)
	}
	return on, nil
}

// limitTime makes the call end after the span that the field timeout gives, if it is there.
func (c *call) limitTime(timeout []string) (context.CancelFunc, error) {
	if timeout == nil {
		return func() {}, nil
	}
	limit, err := command.ParseTimeout(timeout)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(c.ctx, limit, errTimeout)
	c.ctx = ctx
	return cancel, nil
}
