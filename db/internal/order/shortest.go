package order

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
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

func (s *sorting) listShortestPath(ctx context.Context) error {
	most := 16 * s.Thresholds.Ties
	found, length := 0, 1
	for found == 0 && length < min(s.Search.MaxLength, longestListed) && most > 0 {
		length++
		err := s.ofLengths(ctx, length, length)(func(index.Cycle) bool {
			found++
			return found <= most
		})
		if err != nil {
			return err
		}
	}
	switch {
	case found == 0 && length == s.Search.MaxLength:
		return nil
	case found > 0 && found <= most:
		return s.sort(ctx, s.ofLengths(ctx, length, length))
	}
	s.Report.Note("shortest path by breadth-first search")
	return s.sort(ctx, func(visit func(index.Cycle) bool) error { return eachShortestPath(ctx, s.Reader, visit) })
}

// eachShortestPath hands over the first path for each window and each label that one can have. A path's first link
// fixes both, since a window is allowed only where times rise.
func eachShortestPath(ctx context.Context, r *graphs.Reader, visit func(index.Cycle) bool) error {
	if slices.Contains(r.Search.Avoid, r.Rules.Ends.To) {
		return nil
	}
	tried := map[pathScope]bool{}
	for _, first := range r.Seen().Leaving(r.Rules.Ends.From) {
		scope := pathScope{since: math.MinInt64, until: math.MaxInt64}
		if window := r.Rules.Window; window != nil {
			scope.since, scope.until = first.Time, plan.WindowAfter(first.Time, *window)
		}
		if r.Rules.Same {
			scope.label = first.Label
		}
		if tried[scope] {
			continue
		}
		tried[scope] = true
		search := &deadlineSearch{reader: r, pathScope: scope, deadlines: map[uint32][]deadline{}}
		edges := search.goBack(ctx)
		if edges == 0 {
			continue
		}
		links := search.walk(edges)
		path := index.Cycle{Vertices: naming.AppendVertices(nil, links)}
		if r.ByChoice {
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
	reader *graphs.Reader
	pathScope
	deadlines map[uint32][]deadline // both their edges and their times rise
}

func (s *deadlineSearch) allows(l *cycles.Link) bool {
	return s.since <= l.Time && (!s.reader.Rules.Same || l.Label == s.label) && !slices.Contains(s.reader.Search.Avoid, l.From)
}

// goBack returns the edges of a shortest path, or zero if there is none. It skips the links that it read for an earlier
// deadline of their head: they would give the same deadline again, with more edges.
func (s *deadlineSearch) goBack(ctx context.Context) int {
	r := s.reader
	level := []deadline{{r.Rules.Ends.To, 0, s.until}}
	s.deadlines[r.Rules.Ends.To] = slices.Clone(level)
	read := map[uint32]int{} // how many of the links into a vertex
	for edges := 1; edges < r.Search.MaxLength && len(level) > 0; edges++ {
		var improved []uint32
		for _, d := range level {
			if ctx.Err() != nil {
				return 0
			}
			links, i := r.Seen().Entering(d.vertex), read[d.vertex]
			for ; i < len(links) && links[i].Time <= d.time; i++ {
				switch l := &links[i]; {
				case !s.allows(l):
				case l.From == r.Rules.Ends.From:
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
	d, rules := deadline{l.From, edges, s.until}, &s.reader.Rules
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
	r := s.reader
	for v := r.Rules.Ends.From; len(path) < edges; v = path[len(path)-1].To {
		left := edges - len(path) - 1
		steps := slices.DeleteFunc(slices.Clone(r.Seen().Leaving(v)), func(l cycles.Link) bool {
			isInTime := slices.ContainsFunc(s.deadlines[l.To], func(d deadline) bool { return d.edges <= left && l.Time <= d.time })
			return !isInTime || !s.allows(&l)
		})
		step := slices.MinFunc(steps, func(a, b cycles.Link) int {
			return cmp.Or(r.Naming.Compare(a.To, b.To), graphs.ByTime(a, b), cmp.Compare(a.Serial, b.Serial))
		})
		path = append(path, step)
		if r.Rules.Chronological {
			s.since = step.Time
		}
		if r.Rules.Chronological && !r.Rules.AllowTies {
			s.since++
		}
	}
	return path
}
