package server

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/query"
)

// listChoices answers with the choices of edges on one ring that obey the query.
func listChoices(c *call, q *question) error {
	ring := c.own.List("ring")
	if len(ring) == 0 {
		return badRequest("give the ring's vertices in order, each as ring")
	}
	narrow := onRing(q.Query, ring)
	stream := render.NewStream(render.Style{Format: "jsonl"}, c.info, narrow)
	choices, complete := []json.RawMessage{}, true
	for cycle, err := range c.graph.Cycles(c.ctx, narrow) {
		if err != nil {
			return err
		}
		if !isRing(cycle.Vertices(), ring, c.info.Undirected && !cycle.IsPath()) {
			continue
		}
		if complete = len(choices) < c.own.Int("n"); !complete {
			break
		}
		choices = append(choices, stream.Append(nil, cycle))
	}
	return c.reply(object{"choices": choices, "complete": complete})
}

// onRing returns the query for the choices on a ring's vertices. They may still come in another order.
func onRing(q query.Query, ring []string) query.Query {
	var measured query.Attributes // an order leaves out the edges that lack its attribute, and so must this
	for rule := range q.Given() {
		if rule.Kind == query.KindOrder {
			measured |= rule.Reads
		}
	}
	if measured&query.Amount != 0 {
		q.MinAmount = cmp.Or(q.MinAmount, new(math.Inf(-1)))
	}
	if measured&query.Time != 0 && q.Since.IsZero() {
		q.Since = time.Unix(0, math.MinInt64+1)
	}
	q.Highest, q.Lowest, q.Distinct, q.PerEdge = "", "", false, true
	q.MinLength, q.MaxLength, q.Through = len(ring), len(ring), ring
	if q.HasEnds() {
		q.MinLength, q.MaxLength, q.From, q.To = len(ring)-1, len(ring)-1, ring[0], ring[len(ring)-1]
	}
	q.ThroughEdge = &query.Pair{From: ring[0], To: ring[1%len(ring)]}
	return q
}

// isRing reports whether a cycle goes round a ring, from whichever vertex.
func isRing(cycle, ring []string, undirected bool) bool {
	start := max(0, slices.Index(cycle, ring[0]))
	turned := slices.Concat(cycle[start:], cycle[:start])
	if slices.Equal(turned, ring) {
		return true
	}
	slices.Reverse(turned[1:])
	return undirected && slices.Equal(turned, ring)
}
