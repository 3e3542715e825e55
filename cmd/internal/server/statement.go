package server

import (
	"encoding/json"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/query"
)

// listEdgesOf answers with a vertex's totals and a page of its edges, or with all of them as CSV.
func listEdgesOf(c *call) error {
	statement, err := c.readStatement(c.own.Text("name"))
	if err != nil {
		return err
	}
	by, isFalling := c.own.Text("order"), c.own.IsOn("falling")
	if format := c.own.Text("format"); format != "" {
		return c.abort(statement.WriteCSV(beginner{c, formatTypes[format]}, statement.Order(by, isFalling)))
	}
	ordered := make(chan []int, 1)
	go func() { ordered <- statement.Order(by, isFalling) }()
	totals, err := statement.Totals()
	order := <-ordered
	if err != nil {
		return err
	}
	order = order[min(c.own.Int("offset"), len(order)):]
	edges := []json.RawMessage{}
	for _, i := range order[:min(c.own.Int("n"), len(order))] {
		edges = append(edges, edgefile.AppendJSON(nil, *statement.Edges[i], statement.Info.TimeUnit))
	}
	return c.reply(object{"total": len(statement.Edges), "totals": totals, "edges": edges})
}

// readStatement reads a vertex's self-loops, the edges that leave it and those that enter it, all at once.
func (c *call) readStatement(name string) (*render.Statement, error) {
	if _, err := c.graph.Vertex(c.ctx, name); err != nil {
		return nil, err
	}
	queries := stepsAt(name)
	if !c.info.Undirected {
		queries = append(queries, query.Query{MaxLength: 1, To: name})
	}
	parts := make([][]*db.Edge, len(queries))
	err := parallel.InTurns(len(queries), len(queries), func(i int) error {
		queries[i].PerEdge = true
		for step, err := range c.graph.Cycles(c.ctx, queries[i]) {
			if err != nil {
				return err
			}
			parts[i] = append(parts[i], &step.Edges()[0])
		}
		return nil
	})
	return &render.Statement{Vertex: name, Edges: slices.Concat(parts...), Info: c.info}, err
}

// stepsAt returns the queries for a vertex's self-loops, and for its steps to others.
func stepsAt(name string) []query.Query {
	return []query.Query{{MaxLength: 1, Through: []string{name}}, {MaxLength: 1, From: name}}
}
