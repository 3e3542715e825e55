package server

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

// mostNamed is the most vertices that a request can ask to have drawn.
const mostNamed = 300

func describePicture(picture *render.Picture) object {
	ends := make([][2]int, len(picture.Arrows))
	for i, a := range picture.Arrows {
		ends[i] = [2]int{a.From, a.To}
	}
	return object{"svg": string(picture.SVG()), "names": picture.Names, "ends": ends}
}

// describeWithProperties adds the properties of the vertices. A merged vertex has none.
func (c *call) describeWithProperties(picture *render.Picture, isMerged bool) (object, error) {
	properties := make([]map[string]string, len(picture.Names))
	for i, name := range picture.Names {
		properties[i] = map[string]string{}
		if isMerged {
			continue
		}
		v, err := c.graph.Vertex(c.ctx, name)
		if err != nil {
			return nil, err
		}
		maps.Copy(properties[i], v.Properties)
	}
	described := describePicture(picture)
	described["vertex_properties"] = properties
	return described, nil
}

func barePicture(info db.Info) *render.Picture {
	picture := render.NewPicture(info)
	picture.Bare = true
	return picture
}

// pictureOf returns an empty object if there is no cycle, or too much to draw.
func pictureOf(info db.Info, bare bool, cycles ...db.Cycle) object {
	if len(cycles) == 0 {
		return object{}
	}
	picture := render.NewPicture(info)
	picture.Bare, picture.OfPaths = bare, cycles[0].IsPath()
	if slices.ContainsFunc(cycles, func(c db.Cycle) bool { return picture.Add(c) != nil }) {
		return object{}
	}
	described := describePicture(picture)
	described["arrows"] = picture.Cycles
	return described
}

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
		drawn, err := c.describeGroups(q, groups[at:at+1], mostNamed)
		if err != nil {
			return err
		}
		return c.reply(drawn[0])
	})
}

// drawGroups answers with the largest groups and their pictures, from one search.
func drawGroups(c *call) error {
	return c.ask(func(q *question) error {
		const usualGroups, mostGroups, usualNames, mostNames = 20, 200, 20, 50
		wanted, errGroups := q.number("n", usualGroups, mostGroups)
		names, errNames := q.number("names", usualNames, mostNames)
		if err := cmp.Or(errGroups, errNames); err != nil {
			return err
		}
		groups, err := c.graph.Groups(c.ctx, q.Query, query.Grouping{Pairs: true})
		if err != nil {
			return err
		}
		drawn, err := c.describeGroups(q, groups[:min(wanted, len(groups))], cmp.Or(names, usualNames))
		if err != nil {
			return err
		}
		return c.reply(object{"total": len(groups), "groups": drawn})
	})
}

func (c *call) describeGroups(q *question, groups []query.Group, names int) ([]object, error) {
	info, err := c.graph.Info()
	if err != nil {
		return nil, err
	}
	drawn := []object{}
	for _, group := range groups {
		picture := barePicture(info)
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
func drawVertices(c *call) error {
	f, err := c.fields()
	if err != nil {
		return err
	}
	isRing, errRing := f.on("ring")
	isMerged, errMerged := f.on("merged")
	info, errInfo := c.graph.Info()
	if err := cmp.Or(errRing, errMerged, errInfo); err != nil {
		return err
	}
	names := f.own["name"]
	if len(names) == 0 || len(names) > mostNamed {
		return badRequest("give 1 to %d vertices, each as name", mostNamed)
	}
	var pairs []query.Pair
	if isRing {
		for i, name := range names {
			pairs = append(pairs, query.Pair{From: name, To: names[(i+1)%len(names)]})
		}
	} else if pairs, err = c.pairsAmong(names, info.Undirected); err != nil {
		return err
	}
	picture := barePicture(info)
	picture.AddPairs(names, pairs)
	described, err := c.describeWithProperties(picture, isMerged)
	if err != nil {
		return err
	}
	return c.reply(described)
}

func (c *call) pairsAmong(names []string, undirected bool) (pairs []query.Pair, err error) {
	isNamed := map[string]bool{}
	for _, name := range names {
		isNamed[name] = true
	}
	for _, name := range slices.Sorted(maps.Keys(isNamed)) {
		for _, q := range stepsAt(name) {
			for step, err := range c.graph.Cycles(c.ctx, q) {
				if err != nil {
					return nil, err
				}
				ends := step.Vertices()
				if other := ends[len(ends)-1]; isNamed[other] && (!undirected || name <= other) {
					pairs = append(pairs, query.Pair{From: name, To: other})
				}
			}
		}
	}
	return pairs, nil
}
