package server

import (
	"encoding/json"
	"sync"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// listEdgesOf answers with a vertex's totals and a page of its edges, or with all of them as CSV.
func (s *Server) listEdgesOf(c *call) error {
	statement, err := s.hub.of(c, c.own.Text("name"))
	if err != nil {
		return err
	}
	by, isFalling := c.own.Text("order"), c.own.IsOn("falling")
	if format := c.own.Text("format"); format != "" {
		return c.abort(statement.WriteCSV(beginner{c, formatTypes[format]}, statement.Order(by, isFalling, len(statement.Edges))))
	}
	ordered, offset := make(chan []int, 1), min(c.own.Int("offset"), len(statement.Edges))
	go func() { ordered <- statement.Order(by, isFalling, offset+c.own.Int("n")) }()
	totals, err := statement.totals()
	order := <-ordered
	if err != nil {
		return err
	}
	edges := []json.RawMessage{}
	for _, i := range order[offset:] {
		edges = append(edges, edgefile.AppendJSON(nil, *statement.Edges[i], statement.Info.TimeUnit))
	}
	return c.reply(object{"total": len(statement.Edges), "totals": totals, "edges": edges})
}

// summedStatement is a statement whose totals are worked out once.
type summedStatement struct {
	*render.Statement
	totals func() ([]render.Total, error)
}

// keptStatement holds the last long statement for a while, since whoever has read a page of it is likely to turn that.
type keptStatement struct {
	mu     sync.Mutex
	kept   *summedStatement
	expiry *time.Timer
}

const leastEdgesKept, statementKeptFor = 10_000, 2 * time.Minute

// of returns the statement of a vertex in the call's state of its graph.
func (k *keptStatement) of(c *call, vertex string) (*summedStatement, error) {
	k.mu.Lock()
	s := k.kept
	k.mu.Unlock()
	if s == nil || s.Vertex != vertex || s.Info.Name != c.info.Name || s.Info.Revision != c.info.Revision {
		read, err := c.readStatement(vertex)
		if err != nil {
			return nil, err
		}
		s = &summedStatement{read, sync.OnceValues(read.Totals)}
	}
	if len(s.Edges) >= leastEdgesKept {
		k.keep(s)
	}
	return s, nil
}

// keep replaces what is kept, by nothing if s is nil.
func (k *keptStatement) keep(s *summedStatement) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.expiry != nil {
		k.expiry.Stop()
	}
	if k.kept = s; s != nil {
		k.expiry = time.AfterFunc(statementKeptFor, func() { k.keep(nil) })
	}
}

func (c *call) readStatement(vertex string) (*render.Statement, error) {
	s := &render.Statement{Vertex: vertex, Info: c.info}
	for e, err := range c.graph.EdgesOf(c.ctx, vertex) {
		if err != nil {
			return nil, err
		}
		if c.info.Undirected && e.From != vertex {
			e.From, e.To = e.To, e.From
		}
		s.Edges = append(s.Edges, &e)
	}
	return s, nil
}
