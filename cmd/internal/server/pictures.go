package server

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// The most vertices that a request can ask to have drawn, and those of each group unless it asks.
const mostNamed, usualNames = 300, 20

func describePicture(picture *render.Picture) object {
	ends := make([][2]int, len(picture.Arrows))
	for i, a := range picture.Arrows {
		ends[i] = [2]int{a.From, a.To}
	}
	return object{"svg": string(picture.SVG()), "names": picture.Names, "ends": ends}
}

// describeWithProperties adds the properties of the vertices. A merged vertex has none.
func (c *call) describeWithProperties(picture *render.Picture, isMerged bool) (described object, err error) {
	properties := slices.Repeat([]map[string]string{{}}, len(picture.Names))
	for i := 0; i < len(properties) && !isMerged && err == nil; i++ {
		properties[i], err = c.propertiesOf(picture.Names[i])
		if errors.Is(err, db.ErrNoVertex) && c.own.IsOn("ring") { // a ring from a log may have lost it since
			err = nil
		}
	}
	described = describePicture(picture)
	described["vertex_properties"] = properties
	return described, err
}

func (c *call) newPicture(bare bool) *render.Picture {
	picture := render.NewPicture(c.info)
	picture.Bare, picture.HasWholeNames = bare, c.own.IsOn("whole_names")
	return picture
}

// pictureOf returns an empty object if there is no cycle, or too much to draw.
func (c *call) pictureOf(bare bool, cycles ...db.Cycle) object {
	if len(cycles) == 0 {
		return object{}
	}
	picture := c.newPicture(bare)
	picture.OfPaths = cycles[0].IsPath()
	if slices.ContainsFunc(cycles, func(cycle db.Cycle) bool { return picture.Add(cycle) != nil }) {
		return object{}
	}
	described := describePicture(picture)
	described["arrows"] = picture.Cycles
	return described
}

// drawGroup answers with the group of a vertex and its picture.
func drawGroup(c *call, q *question) error {
	name := c.own.Text("name")
	groups, err := c.graph.Groups(c.ctx, q.Query, query.Grouping{Pairs: true})
	if err != nil {
		return err
	}
	at := slices.IndexFunc(groups, func(g query.Group) bool { return slices.Contains(g.Vertices, name) })
	if at < 0 {
		return refusal{http.StatusNotFound, fmt.Errorf("%.100q is on no cycle of the query, and so in no group", name)}
	}
	drawn, err := c.describeGroups(q, groups[at:at+1], mostNamed)
	if err != nil {
		return err
	}
	return c.reply(drawn[0])
}

// drawGroups answers with the largest groups and their pictures, from one search.
func drawGroups(c *call, q *question) error {
	groups, err := c.graph.Groups(c.ctx, q.Query, query.Grouping{Pairs: true})
	if err != nil {
		return err
	}
	drawn, err := c.describeGroups(q, groups[:min(c.own.Int("n"), len(groups))], cmp.Or(c.own.Int("names"), usualNames))
	if err != nil {
		return err
	}
	return c.reply(object{"total": len(groups), "groups": drawn})
}

func (c *call) describeGroups(q *question, groups []query.Group, names int) ([]object, error) {
	drawn := []object{}
	for _, group := range groups {
		picture := c.newPicture(true)
		picture.AddBusiest(group, names)
		described, err := c.describeWithProperties(picture, q.MergeBy != "")
		if err != nil {
			return nil, err
		}
		described["size"], described["pairs"] = len(group.Vertices), len(group.Pairs)
		drawn = append(drawn, described)
	}
	return drawn, nil
}

// drawVertices answers with a picture of some vertices: as a ring, or with the pairs that the graph has among them.
func drawVertices(c *call) (err error) {
	names := c.own.List("name")
	if len(names) == 0 || len(names) > mostNamed {
		return badRequest("give 1 to %d vertices, each as name", mostNamed)
	}
	var pairs []query.Pair
	if c.own.IsOn("ring") {
		for i, name := range names {
			pairs = append(pairs, query.Pair{From: name, To: names[(i+1)%len(names)]})
		}
	} else if names, pairs, err = c.pairsAmong(names); err != nil {
		return err
	}
	picture := c.newPicture(true)
	picture.AddPairs(names, pairs)
	described, err := c.describeWithProperties(picture, c.own.IsOn("merged"))
	if err != nil {
		return err
	}
	return c.reply(described)
}

// pairsAmong passes over vertices that the graph lacks, as long as it has one. They may have been removed since they were chosen.
func (c *call) pairsAmong(wanted []string) (present []string, pairs []query.Pair, err error) {
	for _, name := range wanted {
		if _, err = c.graph.Vertex(c.ctx, name); err == nil {
			present = append(present, name)
		} else if !errors.Is(err, db.ErrNoVertex) {
			return nil, nil, err
		}
	}
	if present == nil {
		return nil, nil, err
	}
	names := slices.Compact(slices.Sorted(slices.Values(present)))
	for _, name := range names {
		for _, q := range []query.Query{{MaxLength: 1, Through: []string{name}}, {MaxLength: 1, From: name}} { // its self-loop, and its other steps
			for step, err := range c.graph.Cycles(c.ctx, q) {
				if err != nil {
					return nil, nil, err
				}
				ends := step.Vertices()
				other := ends[len(ends)-1]
				if _, isNamed := slices.BinarySearch(names, other); isNamed && (!c.info.Undirected || name <= other) {
					pairs = append(pairs, query.Pair{From: name, To: other})
				}
			}
		}
	}
	return present, pairs, nil
}
