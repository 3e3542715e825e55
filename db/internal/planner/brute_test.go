package planner

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/query"
)

// This file answers queries by trying every simple path. It shares no code with any search.

// plainEdge is an edge of a plainGraph. Its time is in seconds.
type plainEdge struct {
	from, to     string
	time, amount int64
	label        string
	number       int // tells it from all others
}

// plainGraph is a graph as a list of edges.
type plainGraph struct {
	undirected bool
	vertices   []string
	edges      []plainEdge
	marked     map[string]bool // the vertices that pass isMarked
	baseline   []plainEdge
}

// The expressions that the queries use. The second merges the marked vertices into one.
const (
	isMarked      = `mark == "yes"`
	mergingMarked = isMarked + ` ? "merged" : ""`
)

// merged returns a graph and a query in which the marked vertices are one.
func (g *plainGraph) merged(q query.Query) (*plainGraph, *query.Query) {
	rename := func(v string) string {
		if g.marked[v] {
			return "merged"
		}
		return v
	}
	renameAll := func(edges []plainEdge) (renamed []plainEdge) {
		for _, e := range edges {
			isAvoided := slices.Contains(q.Avoid, e.from) || slices.Contains(q.Avoid, e.to)
			if e.from, e.to = rename(e.from), rename(e.to); e.from != e.to && !isAvoided {
				renamed = append(renamed, e)
			}
		}
		return renamed
	}
	q.MergeBy, q.Through = "", slices.Clone(q.Through)
	for i, v := range q.Through {
		q.Through[i] = rename(v)
	}
	if e := q.ThroughEdge; e != nil {
		q.ThroughEdge = &query.Pair{From: rename(e.From), To: rename(e.To)}
	}
	return &plainGraph{g.undirected, append(slices.Clip(g.vertices), "merged"), renameAll(g.edges), map[string]bool{"merged": true}, renameAll(g.baseline)}, &q
}

// plainCycle is a cycle or a path.
type plainCycle struct {
	vertices []string
	steps    []plainEdge // in the direction of travel
	text     string      // the same however it is turned
}

// ringText writes a path as it is, and a ring from its least name.
func ringText(q *query.Query, undirected bool, names []string) string {
	if q.HasEnds() {
		return strings.Join(names, " ")
	}
	least := slices.Index(names, slices.Min(names))
	names = slices.Concat(names[least:], names[:least])
	if undirected && len(names) > 2 && names[1] > names[len(names)-1] {
		slices.Reverse(names[1:])
	}
	return strings.Join(names, " ")
}

// choiceText writes the edges of a choice, in no order of travel.
func choiceText(steps []plainEdge) string {
	var texts []string
	for _, e := range steps {
		texts = append(texts, fmt.Sprintf(" %s-%s@%d", min(e.from, e.to), max(e.from, e.to), e.time))
	}
	slices.Sort(texts)
	return strings.Join(texts, "")
}

func takesChoices(q *query.Query) bool { return q.IsPerEdge() && !q.Distinct }

// answer returns a query's cycles or paths of every length, each under a key that it has in every state of the graph.
func (g *plainGraph) answer(q *query.Query) map[string]plainCycle {
	if q.MergeBy != "" {
		g, q = g.merged(*q)
	}
	admitted := slices.DeleteFunc(slices.Clone(g.edges), func(e plainEdge) bool { return !passesFilters(q, e) })
	found := map[string]plainCycle{}
	g.eachSimpleWalk(admitted, q, func(steps []plainEdge) {
		c := plainCycle{steps: steps}
		var numbers []int
		for _, e := range steps {
			c.vertices, numbers = append(c.vertices, e.from), append(numbers, e.number)
		}
		if q.HasEnds() {
			c.vertices = append(c.vertices, steps[len(steps)-1].to)
		}
		if !g.suitsPlaces(q, c) || !g.suitsOtherEdges(q, c, admitted) || !holdsFromSomeStep(q, steps) {
			return
		}
		c.steps, c.text = slices.Clone(steps), ringText(q, g.undirected, c.vertices)
		key := c.text
		if takesChoices(q) {
			slices.Sort(numbers)
			c.text, key = c.text+choiceText(steps), fmt.Sprint(key, numbers)
		}
		found[key] = c
	})
	return found
}

// eachSimpleWalk visits the paths between the query's ends, or else each cycle from its least vertex. An undirected
// cycle comes both ways round.
func (g *plainGraph) eachSimpleWalk(edges []plainEdge, q *query.Query, visit func([]plainEdge)) {
	leaving := map[string][]plainEdge{}
	for _, e := range edges {
		leaving[e.from] = append(leaving[e.from], e)
		if g.undirected && e.from != e.to {
			e.from, e.to = e.to, e.from
			leaving[e.from] = append(leaving[e.from], e)
		}
	}
	onStack := map[string]bool{}
	var extend func(start, v string, steps []plainEdge)
	extend = func(start, v string, steps []plainEdge) {
		onStack[v] = true
		for _, e := range leaving[v] {
			longer := append(slices.Clip(steps), e)
			switch {
			case len(steps) > 0 && e.number == steps[len(steps)-1].number:
			case !q.HasEnds() && e.to == start:
				visit(longer)
			case onStack[e.to] || (!q.HasEnds() && e.to < start):
			default:
				if q.HasEnds() && (q.To == "" || q.To == e.to) {
					visit(longer)
				}
				extend(start, e.to, longer)
			}
		}
		onStack[v] = false
	}
	for _, v := range g.vertices {
		if q.From == "" || q.From == v {
			extend(v, v, nil)
		}
	}
}

func passesFilters(q *query.Query, e plainEdge) bool {
	return (q.Labels == nil || slices.Contains(q.Labels, e.label)) &&
		(q.Since.IsZero() || q.Since.Unix() <= e.time) && (q.Until.IsZero() || e.time < q.Until.Unix())
}

func (g *plainGraph) joins(edges []plainEdge, u, v string) bool {
	return slices.ContainsFunc(edges, func(e plainEdge) bool {
		return (e.from == u && e.to == v) || (g.undirected && e.from == v && e.to == u)
	})
}

func (g *plainGraph) suitsPlaces(q *query.Query, c plainCycle) bool {
	has := func(v string) bool { return slices.Contains(c.vertices, v) }
	hasMarked := slices.ContainsFunc(c.vertices, func(v string) bool { return g.marked[v] })
	return !slices.ContainsFunc(q.Through, func(v string) bool { return !has(v) }) && !slices.ContainsFunc(q.Avoid, has) &&
		(q.ThroughWhere == nil || hasMarked) && (q.AvoidWhere == nil || !hasMarked) &&
		(q.ThroughEdge == nil || g.joins(c.steps, q.ThroughEdge.From, q.ThroughEdge.To))
}

func (g *plainGraph) suitsOtherEdges(q *query.Query, c plainCycle, admitted []plainEdge) bool {
	isChord := func(e plainEdge) bool {
		return e.from != e.to && slices.Contains(c.vertices, e.from) && slices.Contains(c.vertices, e.to) && !g.joins(c.steps, e.from, e.to)
	}
	isNew := func(e plainEdge) bool { return !g.joins(g.baseline, e.from, e.to) }
	return (!q.Chordless || !slices.ContainsFunc(admitted, isChord)) && (q.Baseline == "" || slices.ContainsFunc(c.steps, isNew))
}

func holdsFromSomeStep(q *query.Query, steps []plainEdge) bool {
	for first := range steps {
		if (first == 0 || (q.Chronological && !q.HasEnds())) && holdsInOrder(q, slices.Concat(steps[first:], steps[:first])) {
			return true
		}
	}
	return false
}

func holdsInOrder(q *query.Query, steps []plainEdge) bool {
	earliest, latest, sum := steps[0].time, steps[0].time, 0.0
	for i, e := range steps {
		earliest, latest, sum = min(earliest, e.time), max(latest, e.time), sum+float64(e.amount)
		if i == 0 && (q.Chronological || q.HasEnds()) {
			continue
		}
		before := steps[(i+len(steps)-1)%len(steps)]
		ratio := float64(e.amount) / float64(before.amount)
		if (q.Chronological && (e.time < before.time || (e.time == before.time && !q.AllowTies))) ||
			(q.Ratio != nil && (ratio < q.Ratio.Low || ratio > q.Ratio.High)) || (q.Same != "" && e.label != before.label) {
			return false
		}
	}
	return (q.Window == nil || float64(latest-earliest) <= q.Window.Seconds()) && (q.Sum == nil || (q.Sum.Low <= sum && sum <= q.Sum.High))
}

// ofLengths returns those of an answer's cycles whose lengths a query asks for, in the order of their texts.
func ofLengths(answer map[string]plainCycle, q *query.Query) []plainCycle {
	all := slices.DeleteFunc(slices.Collect(maps.Values(answer)), func(c plainCycle) bool {
		return len(c.steps) < q.MinLength || len(c.steps) > q.MaxLength
	})
	slices.SortFunc(all, func(a, b plainCycle) int { return strings.Compare(a.text, b.text) })
	return all
}

func textsOf(all []plainCycle) (texts []string) {
	for _, c := range all {
		texts = append(texts, c.text)
	}
	return texts
}
