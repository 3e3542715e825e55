package planner

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/index"
)

// Shortest paths can tie in vast numbers, so the first of them is worked out without listing the others.
//
// A breadth-first search goes back from the last vertex. For each vertex and number of edges it notes a *deadline*: the
// latest time at which a path may arrive there, and still get to the end in so many edges. Without the chronological rule
// each vertex gets one deadline, and with it each link is still read only once. A walk from the first vertex then always
// takes the least name, by the earliest link, that keeps a deadline. Leaving a loop out of a walk breaks none of these
// rules, so a shortest walk is a path.

// longestListed is the most vertices of paths that are first sought by the usual search, which reads far less.
const longestListed = 8

// wantsShortestPath reports whether the query is for the first path by length, under rules that a walk can keep.
// Leaving out a loop could lose a required vertex, make the path too short, or change its amounts.
func (r *Run) wantsShortestPath() bool {
	q, rules := &r.query, &r.rules
	isFirstByLength := q.Limit == 1 && q.Highest == "" && r.goal == nil && q.Shard.Count <= 1
	passesAnywhere := q.MinLength <= 1 && q.Through == nil && q.ThroughEdge == nil && q.ThroughWhere == nil
	byTimesAlone := rules.Ratio == nil && rules.Sum == nil && rules.Product == nil && (rules.Window == nil || rules.Chronological)
	return q.From != "" && q.To != "" && isFirstByLength && passesAnywhere && byTimesAlone
}

// listShortestPath is listSorted for a run that wantsShortestPath.
func (r *Run) listShortestPath(ctx context.Context, produce producer, visit func(index.Cycle) bool) error {
	most := 16 * r.view.Thresholds().Ties
	found, length := 0, 1
	for found == 0 && length < min(r.search.MaxLength, longestListed) && most > 0 {
		length++
		err := produce(length, length, func(index.Cycle) bool {
			found++
			return found <= most
		})
		if err != nil {
			return err
		}
	}
	if found == 0 && length == r.search.MaxLength {
		return nil
	}
	if found == 0 || found > most {
		r.note("shortest path by breadth-first search")
		produce = func(_, _ int, visit func(index.Cycle) bool) error { return r.eachShortestPath(ctx, visit) }
	}
	return r.sortOnce(ctx, produce, length, length, visit)
}

// eachShortestPath hands over the first path for each window and each label that one can have. A path's first link
// fixes both, since a window is allowed only where times rise.
func (r *Run) eachShortestPath(ctx context.Context, visit func(index.Cycle) bool) error {
	if slices.Contains(r.search.Avoid, r.rules.Ends.To) {
		return nil
	}
	tried := map[pathScope]bool{}
	for _, first := range r.readSeen().Leaving(r.rules.Ends.From) {
		scope := pathScope{since: math.MinInt64, until: math.MaxInt64}
		if window := r.rules.Window; window != nil {
			scope.since, scope.until = first.Time, windowAfter(first.Time, *window)
		}
		if r.rules.Same {
			scope.label = first.Label
		}
		if tried[scope] {
			continue
		}
		tried[scope] = true
		search := &deadlineSearch{run: r, pathScope: scope, deadlines: map[uint32][]deadline{}}
		edges := search.goBack(ctx)
		if edges == 0 {
			continue
		}
		links := search.walk(edges)
		path := index.Cycle{Vertices: appendVertices(nil, links)}
		if r.byChoice {
			path.Links = links
		}
		if !visit(path) {
			break
		}
	}
	return context.Cause(ctx)
}

// pathScope is the times, both included, and the label of the links that a path may use.
type pathScope struct {
	since, until int64
	label        uint32
}

type deadline struct {
	vertex uint32
	edges  int
	time   int64
}

type deadlineSearch struct {
	run *Run
	pathScope
	deadlines map[uint32][]deadline // both their edges and their times rise
}

func (s *deadlineSearch) allows(l *cycles.Link) bool {
	return s.since <= l.Time && (!s.run.rules.Same || l.Label == s.label) && !slices.Contains(s.run.search.Avoid, l.From)
}

// goBack returns the edges of a shortest path, or zero if there is none. It skips the links that it read for an earlier
// deadline of their head: they would give the same deadline again, with more edges.
func (s *deadlineSearch) goBack(ctx context.Context) int {
	r := s.run
	level := []deadline{{r.rules.Ends.To, 0, s.until}}
	s.deadlines[r.rules.Ends.To] = slices.Clone(level)
	read := map[uint32]int{} // how many of the links into a vertex
	for edges := 1; edges < r.search.MaxLength && len(level) > 0; edges++ {
		var improved []uint32
		for _, d := range level {
			if ctx.Err() != nil {
				return 0
			}
			links, i := r.readSeen().Entering(d.vertex), read[d.vertex]
			for ; i < len(links) && links[i].Time <= d.time; i++ {
				switch l := &links[i]; {
				case !s.allows(l):
				case l.From == r.rules.Ends.From:
					return edges
				case s.improve(l, edges):
					improved = append(improved, l.From)
				}
			}
			read[d.vertex] = i
		}
		level = level[:0]
		for _, v := range improved {
			level = append(level, s.deadlines[v][len(s.deadlines[v])-1])
		}
	}
	return 0
}

// improve gives a link's tail the deadline that the link allows, and reports whether that is its first with so many edges.
func (s *deadlineSearch) improve(l *cycles.Link, edges int) (isFirst bool) {
	d, rules := deadline{l.From, edges, s.until}, &s.run.rules
	switch {
	case !rules.Chronological:
	case rules.AllowTies:
		d.time = l.Time
	case l.Time == math.MinInt64:
		return false
	default:
		d.time = l.Time - 1
	}
	own := s.deadlines[l.From]
	if n := len(own); n > 0 && (own[n-1].edges == edges || own[n-1].time >= d.time) {
		own[n-1].time = max(own[n-1].time, d.time)
		return false
	}
	s.deadlines[l.From] = append(own, d)
	return true
}

// walk returns the first of the paths that goBack has found.
func (s *deadlineSearch) walk(edges int) (path []cycles.Link) {
	r := s.run
	for v := r.rules.Ends.From; len(path) < edges; v = path[len(path)-1].To {
		left := edges - len(path) - 1
		steps := slices.DeleteFunc(slices.Clone(r.readSeen().Leaving(v)), func(l cycles.Link) bool {
			isInTime := slices.ContainsFunc(s.deadlines[l.To], func(d deadline) bool { return d.edges <= left && l.Time <= d.time })
			return !isInTime || !s.allows(&l)
		})
		step := slices.MinFunc(steps, func(a, b cycles.Link) int {
			return cmp.Or(r.Naming.compare(a.To, b.To), byTime(a, b), cmp.Compare(a.Serial, b.Serial))
		})
		path = append(path, step)
		if r.rules.Chronological {
			s.since = step.Time
		}
		if r.rules.Chronological && !r.rules.AllowTies {
			s.since++
		}
	}
	return path
}
