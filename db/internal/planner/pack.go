package planner

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/packing"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// packer turns a run's cycles into the sets of package packing. Their items are vertices, or the numbers that it gives to
// links as it meets them.
type packer struct {
	*Run
	query.Packing
	rings *tangle.Rings
	// scale is the digits after the point that a unit of value stands for. Amounts are rounded up, so bounds stay bounds.
	scale int

	numbered map[cycles.Edge][]cycles.Link // the links of pairs, with their numbers as serials
	linkOf   []cycles.Link                 // by number
}

// Packed is the result of [Run.Pack].
type Packed struct {
	Value, Bound string
	sets         []packing.Set
	packer       *packer
}

// ForPacking checks a query, and returns the one whose run gives its packing.
func ForPacking(q query.Query, p query.Packing) (query.Query, error) {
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
	return ForRings(q), nil
}

// Pack chooses cycles that share no vertex or no edge. If ctx ends, it returns the best so far, if any, with the error.
func (r *Run) Pack(ctx context.Context, options query.Packing) (*Packed, error) {
	p := &packer{Run: r, Packing: options, numbered: map[cycles.Edge][]cycles.Link{}}
	if err := p.read(ctx); err != nil {
		return nil, r.outcome(err)
	}
	problem, tell := p.problem(ctx), r.search.Progress
	if ctx.Err() != nil { // the problem may lack links
		return nil, context.Cause(ctx)
	}
	if tell != nil {
		r.search.Progress, problem.Progress = nil, func(done float64) { tell(cycles.Progress{Done: done}) }
	}
	var result packing.Result
	var err error
	if notes := len(r.report.Plan); p.isCirculation() {
		r.note("pack by a least-cost circulation")
		result, err = p.packExactly(ctx, problem)
	} else {
		result, err = packing.Solve(ctx, problem)
		r.report.Plan = r.report.Plan[:notes]
		r.note("pack by prices on a pool of cycles, and branch and bound")
	}
	if failure := r.view.Err(); failure != nil || (err != nil && ctx.Err() == nil) {
		return nil, cmp.Or(failure, err)
	}
	r.meter.counters = nil
	r.meter.counter().add(uint64(len(result.Sets)))
	return &Packed{Bound: decimal.FromUnits(result.Bound, p.scale).String(), sets: result.Sets, packer: p}, context.Cause(ctx)
}

func (p *packer) read(ctx context.Context) (err error) {
	if p.sliced() {
		if err := p.readBySlices(ctx); err != nil {
			return err
		}
	}
	if need := p.memoryNeeded(toPack) + p.bytesPerPacked()*p.linksPacked(); p.links == nil && p.query.Memory > 0 && need > p.query.Memory {
		return p.errMemory("the whole graph and a pool of cycles", need)
	}
	if p.query.IsPerEdge() {
		if p.ByAmount {
			p.goal = &cycles.Goal{Measure: cycles.Sum} // so that the amounts are read
		}
		if _, err := p.multigraph(ctx, toList); err != nil {
			return err
		}
	}
	p.slicing = nil
	p.rings = p.Run.rings(ctx, toPack)
	if _, err := p.rings.Graph(); err != nil {
		return err
	}
	if p.ByAmount {
		p.chooseScale()
	}
	return nil
}

// bytesPerPacked is the memory that packing takes for each link of its graph.
func (p *packer) bytesPerPacked() int64 {
	const perLink, perNumberedLink, perArc = 130, 260, 160
	switch {
	case p.ByEdge:
		return perLink + perNumberedLink + perArc
	case p.query.IsPerEdge():
		return perLink + perArc
	}
	return perArc
}

// linksPacked estimates the links of the whole graph, of which a plain query has one for each pair.
func (p *packer) linksPacked() int64 {
	if p.query.IsPerEdge() {
		return p.edgesRead()
	}
	return min(p.view.Pairs, p.edgesRead())
}

func (p *packer) steps() int64 {
	const million = 1_000_000
	return million * int64(min(cmp.Or(p.Effort, query.DefaultEffort), math.MaxInt32))
}

// eachLink visits the admitted links, those of an undirected graph both ways, until the run's context ends.
func (p *packer) eachLink(visit func(l cycles.Link)) {
	for v := uint32(0); int(v) < p.graph.Vertices() && p.ctx.Err() == nil; v++ {
		if p.links != nil {
			for _, l := range p.links.Leaving(v) {
				if !slices.Contains(p.search.Avoid, l.From) && !slices.Contains(p.search.Avoid, l.To) {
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
	for largest*math.Pow10(p.scale) > float64(1<<48)/float64(p.view.IDs) || total*math.Pow10(p.scale) > 1<<20 {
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

func (p *packer) problem(ctx context.Context) *packing.Problem {
	const stepsPerArc = 500
	problem := &packing.Problem{
		Items: int(p.view.IDs), Shortest: p.search.MinLength, Longest: max(p.search.MinLength, min(p.search.MaxLength, int(p.view.IDs))),
		Steps: p.steps(), Pooled: p.view.Thresholds().Pooled,
		Each: func(longest int, visit func([]uint32, int64) bool) error { return p.eachSet(longest, visit) },
		Fill: p.fill,
		Relax: func() (int64, error) {
			result, err := p.circulate(ctx)
			return result.Bound, err
		},
	}
	best := make([]int64, p.view.IDs) // of the links that leave a vertex, or by edge their sum
	p.eachLink(func(l cycles.Link) {
		problem.RelaxSteps += stepsPerArc
		if value := max(0, p.valueOf(l)); !p.ByEdge {
			best[l.From] = max(best[l.From], value)
		} else if !p.view.Undirected || l.From <= l.To {
			best[l.From] += value
		}
	})
	for _, value := range best {
		problem.Ceiling += value
	}
	if p.ByEdge {
		problem.Items = int(problem.RelaxSteps / stepsPerArc)
	}
	if p.ByEdge && p.view.Undirected { // each link and its reverse would be a cycle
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
	case p.view.Undirected && v < u:
		links = leadingFrom(u, slices.Clone(p.between(v, u)))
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
	ring := p.newRing(p.links.Between)
	var best []cycles.Link
	return func(vertices []uint32) int64 {
		best = p.dearestChoice(best[:0], ring, vertices)
		return p.valueOf(best...)
	}
}

func (p *packer) dearestChoice(dst []cycles.Link, ring *cycles.Ring, vertices []uint32) []cycles.Link {
	ring.Vertices = vertices
	beat := math.NaN()
	ring.Contenders(&cycles.Goal{Measure: cycles.Sum}, &beat, func(choice []cycles.Link) bool {
		if sum := cycles.Sum.Of(choice); !(sum <= beat) {
			dst, beat = append(dst[:0], choice...), sum
		}
		return true
	})
	return dst
}

func (p *packer) eachSet(longest int, visit func([]uint32, int64) bool) error {
	if !p.ByEdge {
		valueOf := p.newValuer()
		return p.rings.Each(tangle.Scope{MaxLength: longest}, func(ring []uint32) bool { return visit(ring, valueOf(ring)) })
	}
	ring := p.newRing(p.between)
	var numbers []uint32
	return p.rings.Each(tangle.Scope{MaxLength: longest}, func(vertices []uint32) bool {
		ring.Vertices = vertices
		return ring.Choices(func(choice []cycles.Link) bool {
			numbers = appendNumbers(numbers[:0], choice)
			return visit(numbers, p.valueOf(choice...))
		})
	})
}
