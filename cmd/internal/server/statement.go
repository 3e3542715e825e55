package server

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// listEdgesOf answers with a vertex's totals and a page of its edges, or with all of them as CSV.
func listEdgesOf(c *call) error {
	const usual, most = 20, 1000
	f, err := c.fields()
	if err != nil {
		return err
	}
	size, errSize := f.number("n", usual, most)
	offset, errOffset := f.number("offset", 0, math.MaxInt32)
	isFalling, errFalling := f.on("falling")
	format, errFormat := c.format(&question{fields: f})
	if err := cmp.Or(errSize, errOffset, errFalling, errFormat); err != nil {
		return err
	}
	by := cmp.Or(f.own.Get("order"), "time")
	if !slices.Contains(render.StatementOrders, by) {
		return badRequest("order must be %s", message.Alternatives(render.StatementOrders))
	}
	if !f.own.Has("name") {
		return errNoName
	}
	statement, err := readStatement(c.ctx, c.graph, f.own.Get("name"))
	if err != nil {
		return err
	}
	if format != "" {
		return c.abort(statement.WriteCSV(beginner{c, formatTypes[format]}, statement.Order(by, isFalling)))
	}
	ordered := make(chan []int, 1)
	go func() { ordered <- statement.Order(by, isFalling) }()
	totals, err := statement.Totals()
	order := <-ordered
	if err != nil {
		return err
	}
	order = order[min(offset, len(order)):]
	edges := []json.RawMessage{}
	for _, i := range order[:min(size, len(order))] {
		edges = append(edges, edgefile.AppendJSON(nil, *statement.Edges[i], statement.Info.TimeUnit))
	}
	return c.reply(object{"total": len(statement.Edges), "totals": totals, "edges": edges})
}

// readStatement reads a vertex's self-loops, the edges that leave it and those that enter it, all at once.
func readStatement(ctx context.Context, g *db.Graph, name string) (*render.Statement, error) {
	info, err := g.Info()
	if err != nil {
		return nil, err
	}
	if _, err := g.Vertex(ctx, name); err != nil {
		return nil, err
	}
	queries := stepsAt(name)
	if !info.Undirected {
		queries = append(queries, query.Query{MaxLength: 1, To: name})
	}
	parts, errs := make([][]*db.Edge, len(queries)), make([]error, len(queries))
	var all sync.WaitGroup
	for i, q := range queries {
		q.PerEdge = true
		all.Go(func() {
			for step, err := range g.Cycles(ctx, q) {
				if errs[i] = err; err == nil {
					parts[i] = append(parts[i], &step.Edges()[0])
				}
			}
		})
	}
	all.Wait()
	return &render.Statement{Vertex: name, Edges: slices.Concat(parts...), Info: info}, errors.Join(errs...)
}

// stepsAt returns the queries for a vertex's self-loops, and for its steps to others.
func stepsAt(name string) []query.Query {
	return []query.Query{{MaxLength: 1, Through: []string{name}}, {MaxLength: 1, From: name}}
}
