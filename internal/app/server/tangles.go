package server

import (
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/lcdb-go/lcdb/internal/app/render"
	"github.com/lcdb-go/lcdb/query"
)

// drawGroup answers with the group of a vertex and its picture.
func drawGroup(c *call) error {
	return c.ask(func(q *question) error {
		if !q.own.Has("name") {
			return errNoName
		}
		name := q.own.Get("name")
		groups, err := c.graph.Groups(c.ctx, q.Query, query.Grouping{Pairs: true})
		if err != nil {
			return err
		}
		at := slices.IndexFunc(groups, func(g query.Group) bool { return slices.Contains(g.Vertices, name) })
		if at < 0 {
			return refusal{http.StatusNotFound, fmt.Errorf("%.100q is on no cycle of the query, and so in no group", name)}
		}
		info, err := c.graph.Info()
		if err != nil {
			return err
		}
		picture := render.NewPicture(info)
		picture.Bare = true
		picture.AddBusiest(groups[at])
		properties := make([]map[string]string, len(picture.Names))
		for i, name := range picture.Names {
			properties[i] = map[string]string{}
			if q.MergeBy != "" { // a merged vertex has no properties
				continue
			}
			v, err := c.graph.Vertex(c.ctx, name)
			if err != nil {
				return err
			}
			maps.Copy(properties[i], v.Properties)
		}
		ends := make([][2]int, len(picture.Arrows))
		for i, a := range picture.Arrows {
			ends[i] = [2]int{a.From, a.To}
		}
		return c.reply(object{
			"size": len(groups[at].Vertices), "pairs": len(groups[at].Pairs),
			"svg": string(picture.SVG()), "names": picture.Names, "vertex_properties": properties, "ends": ends,
		})
	})
}
