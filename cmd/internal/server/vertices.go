package server

import (
	"maps"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/query"
)

func findVertices(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	limit, err := f.number("limit", 20, 1000)
	if err != nil {
		return err
	}
	names := []string{}
	for name, err := range c.graph.Vertices(c.ctx, f.own.Get("prefix")) {
		if err != nil {
			return err
		}
		if len(names) == limit {
			break
		}
		names = append(names, name)
	}
	return c.reply(object{"vertices": names})
}

func describeVertex(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	if !f.own.Has("name") {
		return errNoName
	}
	v, err := c.graph.Vertex(c.ctx, f.own.Get("name"))
	if err != nil {
		return err
	}
	properties := map[string]string{}
	maps.Copy(properties, v.Properties)
	return c.reply(object{"name": v.Name, "properties": properties})
}

// neighborJSON is a vertex beside another, with the number of cycles that go from one to the other.
type neighborJSON struct {
	Vertex string `json:"vertex"`
	Cycles uint64 `json:"cycles"`
}

// listNeighbors answers with the vertices just before and just after one on the query's cycles.
func listNeighbors(c *call) error {
	return c.ask(func(q *question) error {
		if !q.own.Has("name") {
			return errNoName
		}
		name := q.own.Get("name")
		if !slices.Contains(q.Through, name) {
			q.Through = append(q.Through, name)
		}
		scores, err := c.graph.Top(c.ctx, q.Query, query.Ranking{Edges: true, N: math.MaxInt32})
		if err != nil {
			return err
		}
		before, after := []neighborJSON{}, []neighborJSON{}
		for _, score := range scores {
			if score.Edge.To == name {
				before = append(before, neighborJSON{score.Edge.From, score.Total})
			}
			if score.Edge.From == name {
				after = append(after, neighborJSON{score.Edge.To, score.Total})
			}
		}
		return c.reply(object{"before": before, "after": after})
	})
}

var errNoName = badRequest("say which vertex with name")
