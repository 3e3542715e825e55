package packing

import (
	"context"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/packing/solver"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
)

// isCirculation reports whether every circulation with room for one unit in each item is a packing of the query's cycles.
func (p *packer) isCirculation() bool {
	return p.rings.Plain && !p.View.Undirected && p.Search.MinLength <= 2 && p.Search.MaxLength >= p.graph.Vertices()
}

// packExactly keeps the trivial bound if it is cut short.
func (p *packer) packExactly(ctx context.Context, problem *solver.Problem) (solver.Result, error) {
	result, err := p.circulate(ctx)
	if err != nil {
		return solver.Result{Bound: problem.Ceiling}, err
	}
	return result, nil
}

// circulate packs cycles of any length, under no rule on the path. That bounds every other packing. By vertex, each is split
// in two nodes, with an arc for one unit between them.
func (p *packer) circulate(ctx context.Context) (result solver.Result, err error) {
	nodes, exit := int(p.View.IDs), uint32(0)
	var arcs []kernel.Arc
	var items []uint32
	if !p.ByEdge {
		nodes, exit = 2*nodes, p.View.IDs
		for v := range exit {
			arcs = append(arcs, kernel.Arc{From: v, To: exit + v, Capacity: 1})
		}
	}
	numbered := map[cycles.Edge]int{} // how many of a pair's links have an arc
	p.eachLink(func(l cycles.Link) {
		if l.From == l.To && p.Search.MinLength > 1 {
			return
		}
		if pair := (cycles.Edge{From: l.From, To: l.To}); p.ByEdge {
			l = p.between(l.From, l.To)[numbered[pair]]
			numbered[pair]++
			items = append(items, uint32(l.Serial))
		}
		arcs = append(arcs, kernel.Arc{From: exit + l.From, To: l.To, Capacity: 1, Cost: -p.valueOf(l)})
	})
	if p.Context().Err() != nil { // arcs may be missing
		return result, context.Cause(p.Context())
	}
	flows, err := kernel.Circulate(ctx, nodes, arcs, nil)
	if err != nil {
		return result, err
	}
	for ring := range kernel.RingsOf(nodes, arcs, flows) {
		var set solver.Set
		for _, at := range ring {
			set.Value -= arcs[at].Cost
			if p.ByEdge {
				set.Items = append(set.Items, items[at])
			} else if arcs[at].From < exit {
				set.Items = append(set.Items, arcs[at].From)
			}
		}
		if set.Value > 0 {
			result.Sets, result.Value = append(result.Sets, set), result.Value+set.Value
		}
	}
	result.Bound = result.Value
	return result, nil
}

// Each hands over the cycles of a packing as they are written, by length and then by names. edges is nil unless the query
// is per-edge. It then sets the packing's Value, which for amounts is exact in decimal.
func (packed *Packed) Each(visit func(vertices []uint32, edges []naming.Edge)) error {
	p := packed.packer
	type written struct {
		index.Cycle
		record string
	}
	all := make([]written, len(packed.sets))
	for i, set := range packed.sets {
		all[i].Cycle = p.cycleOf(set)
		all[i].record = order.Key(p.Run, all[i].Cycle)
	}
	slices.SortFunc(all, func(a, b written) int { return strings.Compare(a.record, b.record) })
	var value decimal.Exact
	for _, c := range all {
		edges := p.AppendEdges(nil, c.Links)
		if !p.ByAmount {
			value = value.Add(decimal.FromUnits(int64(len(c.Vertices)), 0))
		}
		for i := 0; i < len(edges) && p.ByAmount; i++ {
			amount, err := p.ExactAmount(c.Links[i].From, c.Links[i].To, edges[i].Amount)
			if err != nil {
				return err
			}
			value = value.Add(amount)
		}
		p.Naming.Names.Need(c.Vertices)
		visit(c.Vertices, edges)
	}
	bound, _ := decimal.ParseExact(packed.Bound)                    // it has no more digits than a float64 can reach
	if packed.Value = value.String(); value.Sub(bound).Sign() > 0 { // by digits that a float64 lacks
		packed.Bound = packed.Value
	}
	return p.View.Err()
}

func (p *packer) cycleOf(set solver.Set) index.Cycle {
	var links []cycles.Link
	switch {
	case p.ByEdge:
		links = p.linksInLine(set.Items)
	case p.links == nil:
		search := p.All()
		search.Refit(p.Plan, set.Items)
		return index.Cycle{Vertices: p.Naming.Arrange(set.Items)}
	default:
		links = p.bestChoice(nil, kernel.NewRing(p.Rules, p.View.Undirected, p.links.Between), set.Items)
	}
	links = p.Speller.ArrangeLinks(links)
	return index.Cycle{Vertices: naming.AppendVertices(nil, links), Links: links}
}

// linksInLine returns numbered links, each turned to start where the one before ends.
func (p *packer) linksInLine(numbers []uint32) (links []cycles.Link) {
	for _, number := range numbers {
		links = append(links, p.linkOf[number])
	}
	if len(links) > 2 && links[0].To != links[1].From && links[0].To != links[1].To {
		links[0] = links[0].Reversed()
	}
	for i := 1; i < len(links); i++ {
		if links[i].From != links[i-1].To {
			links[i] = links[i].Reversed()
		}
	}
	return links
}
