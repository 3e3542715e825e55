// Package packing chooses cycles of a query that share no vertex, or no edge, for the greatest value. It turns them into the
// sets of package solver, or where every circulation is a packing, finds the one of least cost.
package packing

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/packing/solver"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// packer turns a run's cycles into sets. Their items are vertices, or the numbers that it gives to links as it meets them.
type packer struct {
	*engine.Run
	query.Packing
	rings *tangle.Rings
	graph *cycles.Graph
	links *cycles.Multigraph // nil unless the query is per-edge
	// scale is the digits after the point that a unit of value stands for. Amounts are rounded up, so bounds stay bounds.
	scale int

	numbered map[cycles.Edge][]cycles.Link // the links of pairs, with their numbers as serials
	linkOf   []cycles.Link                 // by number
}

// Packed is cycles that share nothing.
type Packed struct {
	Value, Bound string
	sets         []solver.Set
	packer       *packer
}

// forPacking checks a query, and returns the one whose run gives its packing.
func forPacking(q query.Query, p query.Packing) (query.Query, error) {
	for rule := range q.Given() {
		if !rule.IsForPacking() {
			return q, message.New("%w: a packing chooses among all cycles by itself, and takes no %v", query.ErrInvalid, message.Rule(rule.Field))
		}
	}
	if p.ByEdge && q.Distinct {
		return q, message.New("%w: cycles that share no edge may share a ring, so such a packing takes no %v", query.ErrInvalid, message.Rule("Distinct"))
	}
	if p.Effort < 0 {
		return q, fmt.Errorf("%w: the effort must not be negative", query.ErrInvalid)
	}
	q.PerEdge = q.PerEdge || p.ByEdge || p.ByAmount
	if p.ByAmount {
		q.MinAmount = cmp.Or(q.MinAmount, new(math.Inf(-1))) // which leaves out the edges without one
	}
	return tangle.ForRings(q), q.Validate()
}

// Pack calls use with a packing of a query's cycles, and the run that has found it. If ctx ends after it has begun
// to choose, that is the best so far, and Pack returns the context's error.
func Pack(ctx context.Context, request plan.Request, options query.Packing, use func(*engine.Run, *Packed) error) (err error) {
	if request.Query, err = forPacking(request.Query, options); err != nil {
		return err
	}
	if options.ByAmount {
		if err := cmp.Or(lens.CheckAmounts(request.View, "a packing by amount"), lens.CheckAttributes(request.View, &request.Query)); err != nil {
			return err
		}
		if _, err := currency.Check(ctx, request.View, &request.Query, currency.MixesAll); err != nil {
			return err
		}
	}
	r, err := engine.Start(ctx, request, plan.ToPack)
	if err != nil {
		return err
	}
	defer r.Close()
	p := &packer{Run: r, Packing: options, numbered: map[cycles.Edge][]cycles.Link{}}
	if err := p.read(ctx); err != nil {
		return r.Outcome(err)
	}
	result, err := p.solve(ctx)
	if result == nil {
		return err
	}
	r.Report.Recount().Add(uint64(len(result.Sets)))
	return cmp.Or(use(r, &Packed{Bound: decimal.FromUnits(result.Bound, p.scale).String(), sets: result.Sets, packer: p}), err)
}

// solve returns nil if there is not even a packing so far.
func (p *packer) solve(ctx context.Context) (*solver.Result, error) {
	problem := p.problem(ctx)
	if ctx.Err() != nil { // the problem may lack links
		return nil, context.Cause(ctx)
	}
	if tell := p.Report.Progress(); tell != nil {
		problem.Progress = func(done float64) { tell(cycles.Progress{Done: done}) }
	}
	solve, method := solver.Solve, "prices on a pool of cycles, and branch and bound"
	if p.isCirculation() {
		solve, method = p.packExactly, "a least-cost circulation"
	}
	result, err := solve(ctx, problem)
	p.Report.Note("pack by %s", method)
	if failure := p.View.Err(); failure != nil || (err != nil && ctx.Err() == nil) {
		return nil, cmp.Or(failure, err)
	}
	return &result, context.Cause(ctx)
}

// read gets the graph that the packing goes through again and again.
func (p *packer) read(ctx context.Context) (err error) {
	r := p.With(p.InMemory())
	if p.Slices != nil {
		if p.graph, p.links, err = p.readBySlices(ctx); err != nil {
			return err
		}
	}
	if p.links != nil {
		r = r.Holding(p.graph, p.links)
	} else if err := p.Refuse("the whole graph and a pool of cycles", p.MemoryNeeded(plan.ToPack)+solver.PoolBytes+p.bytesPerPacked()*p.linksPacked()); err != nil {
		return err
	}
	if p.Query.IsPerEdge() {
		if p.links, err = r.Multigraph(ctx, p.columns()); err != nil {
			return err
		}
	}
	p.rings = tangle.NewSource(ctx, p.On(r)).Rings
	if p.graph, err = p.rings.Graph(); err == nil && p.ByAmount {
		p.chooseScale()
	}
	return err
}

func (p *packer) columns() plan.Columns {
	kept := p.ColumnsFor(plan.ToList)
	kept.Amounts = kept.Amounts || p.ByAmount
	return kept
}

// bytesPerPacked is the memory that packing takes for each link of its graph.
func (p *packer) bytesPerPacked() int64 {
	const perLink, perNumberedLink, perArc = 130, 260, 160
	switch {
	case p.ByEdge:
		return perLink + perNumberedLink + perArc
	case p.Query.IsPerEdge():
		return perLink + perArc
	}
	return perArc
}

// linksPacked estimates the links of the whole graph, of which a plain query has one for each pair.
func (p *packer) linksPacked() int64 {
	if p.Query.IsPerEdge() {
		return p.EdgesRead()
	}
	return min(p.View.Pairs, p.EdgesRead())
}

func (p *packer) steps() int64 {
	const million = 1_000_000
	return million * int64(min(cmp.Or(p.Effort, query.DefaultEffort), math.MaxInt32))
}

// eachLink visits the admitted links, those of an undirected graph both ways, until the run's context ends.
func (p *packer) eachLink(visit func(l cycles.Link)) {
	for v := uint32(0); int(v) < p.graph.Vertices() && p.Context().Err() == nil; v++ {
		if p.links != nil {
			for _, l := range p.links.Leaving(v) {
				if !p.Avoids(&l) {
					visit(l)
				}
			}
			continue
		}
		for _, w := range p.graph.Out(v) {
			visit(cycles.Link{From: v, To: w})
		}
		if p.graph.Loop(v) {
			visit(cycles.Link{From: v, To: v})
		}
	}
}

// chooseScale takes as many digits as the amounts have, and as the solvers' numbers have room for.
func (p *packer) chooseScale() {
	const mostDigits = 18
	var largest, total float64
	p.eachLink(func(l cycles.Link) {
		largest, total = max(largest, math.Abs(l.Amount)), total+math.Abs(l.Amount)/(1<<32)
		for p.scale < mostDigits && !p.isWhole(l.Amount) {
			p.scale++
		}
	})
	for largest*math.Pow10(p.scale) > float64(1<<48)/float64(p.View.IDs) || total*math.Pow10(p.scale) > 1<<20 {
		p.scale--
	}
}

func (p *packer) isWhole(amount float64) bool {
	power := math.Pow10(p.scale)
	return math.Round(amount*power)/power == amount
}

func (p *packer) valueOf(links ...cycles.Link) (value int64) {
	if !p.ByAmount {
		return int64(len(links))
	}
	for i := range links {
		if units := links[i].Amount * math.Pow10(p.scale); p.isWhole(links[i].Amount) {
			value += int64(math.Round(units))
		} else {
			value += int64(math.Floor(units + 1 + 0x1p-48*math.Abs(units)))
		}
	}
	return value
}

func (p *packer) problem(ctx context.Context) *solver.Problem {
	const stepsPerArc = 500
	problem := &solver.Problem{
		Items: int(p.View.IDs), Shortest: p.Search.MinLength, Longest: max(p.Search.MinLength, min(p.Search.MaxLength, int(p.View.IDs))),
		Steps: p.steps(), Pooled: p.Thresholds.Pooled,
		Each: func(longest int, visit func([]uint32, int64) bool) error { return p.eachSet(longest, visit) },
		Fill: p.fill,
		Relax: func() (int64, error) {
			result, err := p.circulate(ctx)
			return result.Bound, err
		},
	}
	best := make([]int64, p.View.IDs) // of the links that leave a vertex, or by edge their sum
	p.eachLink(func(l cycles.Link) {
		problem.RelaxSteps += stepsPerArc
		if value := max(0, p.valueOf(l)); !p.ByEdge {
			best[l.From] = max(best[l.From], value)
		} else if !p.View.Undirected || l.From <= l.To {
			best[l.From] += value
		}
	})
	for _, value := range best {
		problem.Ceiling += value
	}
	if p.ByEdge {
		problem.Items = int(problem.RelaxSteps / stepsPerArc)
	}
	if p.ByEdge && p.View.Undirected { // each link and its reverse would be a cycle
		problem.Relax = nil
	}
	return problem
}

// between returns the links from u to v, with their numbers as serials.
func (p *packer) between(u, v uint32) []cycles.Link {
	links, isKnown := p.numbered[cycles.Edge{From: u, To: v}]
	switch {
	case isKnown:
		return links
	case p.View.Undirected && v < u:
		links = graphs.LeadingFrom(u, slices.Clone(p.between(v, u)))
	default:
		links = slices.Clone(p.links.Between(u, v))
		for i := range links {
			p.linkOf = append(p.linkOf, links[i])
			links[i].Serial = int64(len(p.linkOf) - 1)
		}
	}
	p.numbered[cycles.Edge{From: u, To: v}] = links
	return links
}

func appendNumbers(dst []uint32, choice []cycles.Link) []uint32 {
	for i := range choice {
		dst = append(dst, uint32(choice[i].Serial))
	}
	return dst
}

// newValuer returns the way to what a ring of vertices is worth: its length, or the sum of its best choice.
func (p *packer) newValuer() func(vertices []uint32) int64 {
	if !p.ByAmount {
		return func(vertices []uint32) int64 { return int64(len(vertices)) }
	}
	ring := p.NewRing(p.links.Between)
	var best []cycles.Link
	return func(vertices []uint32) int64 {
		best = p.bestChoice(best[:0], ring, vertices)
		return p.valueOf(best...)
	}
}

// bestChoice returns the first of the choices along some vertices that are worth the most.
func (p *packer) bestChoice(dst []cycles.Link, ring *kernel.Ring, vertices []uint32) []cycles.Link {
	ring.Vertices = vertices
	if !p.ByAmount {
		return rings.FirstChoice(dst, ring)
	}
	beat := math.NaN()
	ring.Contenders(&kernel.Goal{Measure: kernel.Sum}, &beat, func(choice []cycles.Link) bool {
		if sum := kernel.Sum.Of(choice); !(sum <= beat) {
			dst, beat = append(dst[:0], choice...), sum
		}
		return true
	})
	return dst
}

func (p *packer) eachSet(longest int, visit func([]uint32, int64) bool) error {
	if !p.ByEdge {
		valueOf := p.newValuer()
		return p.rings.Each(tangle.Scope{MaxLength: longest, IsQuiet: true}, func(ring []uint32) bool { return visit(ring, valueOf(ring)) })
	}
	ring := p.NewRing(p.between)
	var numbers []uint32
	return p.rings.Each(tangle.Scope{MaxLength: longest, IsQuiet: true}, func(vertices []uint32) bool {
		ring.Vertices = vertices
		return ring.Choices(func(choice []cycles.Link) bool {
			numbers = appendNumbers(numbers[:0], choice)
			return visit(numbers, p.valueOf(choice...))
		})
	})
}
