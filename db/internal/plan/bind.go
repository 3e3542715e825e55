package plan

import (
	"cmp"
	"context"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Bind returns the plainest plan for a valid query: to list its cycles as a search finds them. The query may have rules on
// attributes that no edge has any longer, and a name that the graph lacks is on no cycle.
func Bind(ctx context.Context, request Request) (*Plan, error) {
	return bind(ctx, request, ToList, false)
}

func bind(ctx context.Context, request Request, task Task, namesMustExist bool) (p *Plan, err error) {
	p = &Plan{Request: request, Task: task}
	q := &p.Query
	p.Rules = cycles.Rules{
		Chronological: q.Chronological, AllowTies: q.AllowTies, Window: (*int64)(q.Window), Ratio: (*cycles.Ratio)(q.Ratio), Same: q.Same != "",
		Sum: (*cycles.Range)(q.Sum), Product: (*cycles.Range)(q.Product),
	}
	if !task.wantsRings() {
		p.Measure = measures[cmp.Or(q.Highest, q.Lowest)]
	}
	p.ByChoice = q.IsPerEdge() && !q.Distinct
	p.ByLinks = p.ByChoice || p.Rules != cycles.Rules{} || p.Measure != 0
	p.Search = cycles.Search{MinLength: max(1, q.MinLength), MaxLength: q.MaxLength, Chordless: q.Chordless, Threads: p.threads()}
	if q.Shard.Count > 1 {
		p.Search.Shard = cycles.Shard{Index: q.Shard.Number - 1, Count: q.Shard.Count}
	}
	if p.Lens, err = lens.New(ctx, p.View, q); err != nil {
		return nil, err
	}
	if err = p.lookUpNames(namesMustExist); err == nil && q.HasEnds() {
		err = p.lookUpEnds()
	}
	if err == nil {
		p.Search.ThroughAny, err = p.Lens.ThroughSets()
	}
	if err != nil {
		p.Lens.Close()
		return nil, err
	}
	return p, nil
}

// measures holds those of the edges.
var measures = map[query.Measure]kernel.Measure{
	query.Sum: kernel.Sum, query.Product: kernel.Product, query.MinAmount: kernel.MinAmount, query.Span: kernel.Span,
}

// wantsRings reports whether a task depends only on which rings have a choice.
func (t Task) wantsRings() bool { return t == ToGroup || t == ToCut || t == ToPack }

// lookUpNames gives the search the vertices that the query names. A member stands for the vertex that it is
// merged into, but only the member itself is avoided.
func (p *Plan) lookUpNames(mustExist bool) error {
	q, l, through := &p.Query, p.Lens, []uint32{}
	names := q.Through
	if e := q.ThroughEdge; e != nil {
		names = append(slices.Clip(names), e.From, e.To)
	}
	for _, name := range names {
		v, _, err := l.Find(name, mustExist)
		if err != nil {
			return err
		}
		if v == lens.Absent {
			p.LacksName = true
			return nil
		}
		through = append(through, l.MergedOf(v))
	}
	p.Search.Through = through[:len(q.Through):len(q.Through)]
	if ends := through[len(q.Through):]; len(ends) > 0 {
		p.Search.ThroughEdge = &cycles.Edge{From: ends[0], To: ends[1]}
	}
	for _, name := range q.Avoid {
		switch v, isMember, err := l.Find(name, mustExist); {
		case err != nil:
			return err
		case v == lens.Absent:
		case !isMember:
			p.Search.Avoid = append(p.Search.Avoid, v)
		case l.AvoidedMembers == nil:
			l.AvoidedMembers = map[uint32]bool{v: true}
		default:
			l.AvoidedMembers[v] = true
		}
	}
	return nil
}

// lookUpEnds turns the search for cycles into one for the query's paths.
//
// A path is a cycle with its closing step left out. The search of links knows of ends itself. The search of pairs gets a
// graph in which that step exists, and looks for the cycles that take it.
func (p *Plan) lookUpEnds() error {
	ends, s := &cycles.Ends{From: cycles.Anywhere, To: cycles.Anywhere}, &p.Search
	for i, name := range []string{p.Query.From, p.Query.To} {
		if name == "" {
			continue
		}
		v, _, err := p.Lens.Find(name, true)
		if err != nil {
			return err
		}
		*[]*uint32{&ends.From, &ends.To}[i] = p.Lens.MergedOf(v)
	}
	if ends.From == ends.To {
		return message.New("%w: %v and %v are merged into one vertex; for the cycles that come back to it, ask for cycles with %v",
			query.ErrInvalid, message.Rule("From"), message.Rule("To"), message.Rule("Through"))
	}
	p.Rules.Ends = ends
	s.MinLength, s.MaxLength = min(s.MinLength, cycles.Unbounded-1)+1, min(s.MaxLength, cycles.Unbounded-1)+1
	p.ByLinks = p.ByLinks || s.ThroughEdge != nil // the search of pairs needs that rule for the closing step
	switch {
	case p.ByLinks:
	case ends.From == cycles.Anywhere:
		s.Through = slices.Insert(s.Through, 0, ends.To)
	case ends.To == cycles.Anywhere:
		s.Through = slices.Insert(s.Through, 0, ends.From)
	default:
		s.ThroughEdge = &cycles.Edge{From: ends.To, To: ends.From}
	}
	return nil
}

// RefuseEnds fails for a query of paths, in work that is only about cycles.
func RefuseEnds(q *query.Query, work string) error {
	if q.HasEnds() {
		return message.New("%w: %s is about cycles, and takes no %v or %v", query.ErrInvalid, work, message.Rule("From"), message.Rule("To"))
	}
	return nil
}
