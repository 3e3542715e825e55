package server

import (
	"cmp"
	"encoding/json"

	"github.com/lcdb-go/lcdb/internal/render"
	"github.com/lcdb-go/lcdb/query"
)

func listGroups(c *call) error {
	return c.ask(func(q *question) error {
		const every = 1 << 30
		n, errN := q.number("n", 0, every)
		named, errNamed := q.number("names", 0, every)
		if err := cmp.Or(errN, errNamed); err != nil {
			return err
		}
		groups, err := c.graph.Groups(c.ctx, q.Query, query.Grouping{Examples: true})
		if err != nil {
			return err
		}
		shown := []object{}
		for _, g := range groups[:min(len(groups), cmp.Or(n, every))] {
			shown = append(shown, object{"size": len(g.Vertices), "vertices": g.Vertices[:min(len(g.Vertices), cmp.Or(named, every))], "example": g.Example})
		}
		return c.reply(object{"total": len(groups), "groups": shown})
	})
}

func findCut(c *call) error {
	return c.ask(func(q *question) error {
		byVertex, err := q.on("by_vertex")
		if err != nil {
			return err
		}
		cut, err := c.graph.Cut(c.ctx, q.Query, query.Cutting{ByVertex: byVertex})
		if err != nil {
			return err
		}
		parts := []json.RawMessage{}
		for _, part := range cut.Parts {
			parts = append(parts, render.AppendCutPartJSON(nil, part))
		}
		return c.reply(object{"cut": parts, "lower_bound": cut.LowerBound, "counted_up_to": cut.CountedUpTo})
	})
}
