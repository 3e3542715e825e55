package server

import (
	"maps"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/query"
)

func findVertices(c *call) error {
	names := []string{}
	for name, err := range c.graph.Vertices(c.ctx, c.own.Text("prefix")) {
		if err != nil {
			return err
		}
		if len(names) == c.own.Int("limit") {
			break
		}
		names = append(names, name)
	}
	return c.reply(object{"vertices": names})
}

func describeVertex(c *call) error {
	name := c.own.Text("name")
	properties, err := c.propertiesOf(name)
	if err != nil {
		return err
	}
	return c.reply(object{"name": name, "properties": properties})
}

// propertiesOf returns those of a vertex. They are never nil, which JSON would show as null.
func (c *call) propertiesOf(name string) (map[string]string, error) {
	v, err := c.graph.Vertex(c.ctx, name)
	return maps.Collect(maps.All(v.Properties)), err
}

// neighborJSON is a vertex beside another, with the number of cycles that go from one to the other.
type neighborJSON struct {
	Vertex string `json:"vertex"`
	Cycles uint64 `json:"cycles"`
}

// listNeighbors answers with the vertices just before and just after one on the query's cycles.
func listNeighbors(c *call, q *question) error {
	name := c.own.Text("name")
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
}
