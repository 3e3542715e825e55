package multi

import (
	"fmt"
	"slices"
)

// This file states what a search must find, in the plainest form. It shares no code with the searches.

// sample is a small multigraph. Its links have their positions as serials, all below 64, and whole amounts.
type sample struct {
	vertices   int
	links      []Link
	undirected bool
}

func (s sample) graph() *Multigraph { return NewMultigraph(s.vertices, s.links, s.undirected) }

// reading is a cycle or a path in a direction in which it obeys the rules.
type reading struct {
	links    []Link
	vertices []uint32
}

// linkSet names a choice by its serials, whatever its start and its direction.
type linkSet uint64

func setOf(links []Link) (set linkSet) {
	for _, l := range links {
		set |= 1 << l.Serial
	}
	return set
}

// bruteForce tries every simple path. It ignores MaxLength.
func bruteForce(s sample, search LinkSearch) (found []reading) {
	leaving := make([][]Link, s.vertices)
	for _, l := range s.links {
		if search.Admit == nil || search.Admit(&l) {
			leaving[l.From] = append(leaving[l.From], l)
			if s.undirected && l.From != l.To {
				leaving[l.To] = append(leaving[l.To], l.Reversed())
			}
		}
	}
	judge := func(links []Link, vertices []uint32) {
		if obeys(links, search.Rules) && passesPlaces(s, links, vertices, search) && reachesBar(links, search.Goal) {
			found = append(found, reading{slices.Clone(links), slices.Clone(vertices)})
		}
	}
	ends := search.Ends
	var extend func(links []Link, vertices []uint32)
	extend = func(links []Link, vertices []uint32) {
		first, last := vertices[0], vertices[len(vertices)-1]
		if ends != nil && len(links) > 0 && (ends.To == Anywhere || ends.To == last) {
			judge(links, vertices)
		}
		for _, l := range leaving[last] {
			switch {
			case ends == nil && l.To == first && (len(links) == 0 || links[0].Serial != l.Serial):
				judge(append(links, l), vertices)
			case (ends != nil || l.To > first) && !slices.Contains(vertices, l.To):
				extend(append(links, l), append(vertices, l.To))
			}
		}
	}
	links, vertices := make([]Link, 0, s.vertices), make([]uint32, 0, s.vertices)
	for v := range uint32(s.vertices) {
		if ends == nil || ends.From == Anywhere || ends.From == v {
			extend(links, append(vertices, v))
		}
	}
	return found
}

func obeys(links []Link, r Rules) bool {
	isOutside := func(m Measure, bounds *Range) bool {
		return bounds != nil && (plainMeasure(m, links) < bounds.Low || plainMeasure(m, links) > bounds.High)
	}
	if isOutside(Sum, r.Sum) || isOutside(Product, r.Product) || (r.Window != nil && spanOf(links) > uint64(*r.Window)) {
		return false
	}
	if r.Same && slices.ContainsFunc(links, func(l Link) bool { return l.Label != links[0].Label }) {
		return false
	}
	n, steps, starts := len(links), len(links)-1, 1
	switch {
	case r.Ends != nil:
	case r.Chronological:
		starts = n
	default:
		steps = n
	}
	for start := range starts {
		i := 0
		for i < steps && plainlyFollows(links[(start+i)%n], links[(start+i+1)%n], r) {
			i++
		}
		if i == steps {
			return true
		}
	}
	return false
}

func plainlyFollows(l, next Link, r Rules) bool {
	if r.Chronological && (next.Time < l.Time || (next.Time == l.Time && !r.AllowTies)) {
		return false
	}
	return r.Ratio == nil || (l.Amount > 0 && next.Amount > 0 && next.Amount >= r.Ratio.Low*l.Amount && next.Amount <= r.Ratio.High*l.Amount)
}

func spanOf(links []Link) uint64 {
	earliest, latest := links[0].Time, links[0].Time
	for _, l := range links {
		earliest, latest = min(earliest, l.Time), max(latest, l.Time)
	}
	return uint64(latest - earliest)
}

func plainMeasure(m Measure, links []Link) float64 {
	sum, product, least := 0.0, 1.0, links[0].Amount
	for _, l := range links {
		sum, product, least = sum+l.Amount, product*l.Amount, min(least, l.Amount)
	}
	return [...]float64{Sum: sum, Product: product, MinAmount: least, Span: float64(spanOf(links))}[m]
}

func reachesBar(links []Link, goal *Goal) bool {
	if goal == nil || goal.bar.Load() == nil {
		return true
	}
	bar, measure := goal.bar.Load(), plainMeasure(goal.Measure, links)
	if measure == bar.measure {
		return !bar.isStrict
	}
	return measure < bar.measure == goal.Lowest
}

func passesPlaces(s sample, links []Link, vertices []uint32, search LinkSearch) bool {
	has := func(v uint32) bool { return slices.Contains(vertices, v) }
	ok := len(vertices) >= search.MinLength && !slices.ContainsFunc(search.Avoid, has)
	for _, v := range search.Through {
		ok = ok && has(v)
	}
	for _, set := range search.ThroughAny {
		ok = ok && slices.ContainsFunc(set, has)
	}
	if e := search.ThroughEdge; e != nil {
		ok = ok && slices.ContainsFunc(links, func(l Link) bool {
			return (l.From == e.From && l.To == e.To) || (s.undirected && l.From == e.To && l.To == e.From)
		})
	}
	if l := search.ThroughLink; l != nil {
		ok = ok && setOf(links)>>l.Serial&1 == 1
	}
	return ok && !(search.Chordless && slices.ContainsFunc(s.links, func(l Link) bool {
		i, j, n := slices.Index(vertices, l.From), slices.Index(vertices, l.To), len(vertices)
		return i >= 0 && j >= 0 && i != j && (i+1)%n != j && (!s.undirected || (j+1)%n != i)
	}))
}

// ringOf names the ring of a choice by the first link of each of its pairs.
func (s sample) ringOf(links []Link) (set linkSet) {
	for _, l := range links {
		set |= 1 << slices.IndexFunc(s.links, func(other Link) bool {
			return (other.From == l.From && other.To == l.To) || (s.undirected && other.From == l.To && other.To == l.From)
		})
	}
	return set
}

// question is a search of a sample, with the answer.
type question struct {
	sample
	source LinkSource
	search LinkSearch
	answer []reading
}

func ask(s sample, search LinkSearch) question {
	return question{s, s.graph(), search, bruteForce(s, search)}
}

func (q question) upTo(length int) question {
	q.search.MaxLength = length
	q.answer = slices.DeleteFunc(slices.Clone(q.answer), func(r reading) bool { return len(r.vertices) > length })
	return q
}

func (q question) String() string {
	s := q.search
	text := fmt.Sprintf("undirected %v, %v\n%+v\nedge %v, link %v, ratio %v, sum %v, product %v, ends %v",
		q.undirected, q.links, s, s.ThroughEdge, s.ThroughLink, s.Ratio, s.Sum, s.Product, s.Ends)
	if s.Window != nil {
		text += fmt.Sprint(", window ", *s.Window)
	}
	if s.Goal != nil {
		text += fmt.Sprintf(", goal %+v at %+v", s.Goal, s.Goal.bar.Load())
	}
	return text
}
