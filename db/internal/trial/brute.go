package trial

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/query"
)

// This file answers queries by trying every simple path. It shares no code with any search.

// Edge is an edge of a Graph. Its time is in seconds.
type Edge struct {
	From, To     string
	Time, Amount int64
	Label        string
	Number       int // tells it from all others
}

// Graph is a graph as a list of edges.
type Graph struct {
	Undirected bool
	Vertices   []string
	Edges      []Edge
	Marked     map[string]bool // the vertices that pass IsMarked
	Baseline   []Edge
}

// The expressions that the queries use. The second merges the marked vertices into one.
const (
	IsMarked      = `mark == "yes"`
	MergingMarked = IsMarked + ` ? "merged" : ""`
)

// merged returns a graph and a query in which the marked vertices are one.
func (g *Graph) merged(q query.Query) (*Graph, *query.Query) {
	rename := func(v string) string {
		if g.Marked[v] {
			return "merged"
		}
		return v
	}
	renameAll := func(edges []Edge) (renamed []Edge) {
		for _, e := range edges {
			isAvoided := slices.Contains(q.Avoid, e.From) || slices.Contains(q.Avoid, e.To)
			if e.From, e.To = rename(e.From), rename(e.To); e.From != e.To && !isAvoided {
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
	return &Graph{g.Undirected, append(slices.Clip(g.Vertices), "merged"), renameAll(g.Edges), map[string]bool{"merged": true}, renameAll(g.Baseline)}, &q
}

// Cycle is a cycle or a path.
type Cycle struct {
	Vertices []string
	Steps    []Edge // in the direction of travel
	Text     string // the same however it is turned
}

// RingText writes a path as it is, and a ring from its least name.
func RingText(q *query.Query, undirected bool, names []string) string {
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
func choiceText(steps []Edge) string {
	var texts []string
	for _, e := range steps {
		texts = append(texts, fmt.Sprintf(" %s-%s@%d", min(e.From, e.To), max(e.From, e.To), e.Time))
	}
	slices.Sort(texts)
	return strings.Join(texts, "")
}

func takesChoices(q *query.Query) bool { return q.IsPerEdge() && !q.Distinct }

// Answer returns a query's cycles or paths of every length, each under a key that it has in every state of the graph.
func (g *Graph) Answer(q *query.Query) map[string]Cycle {
	if q.MergeBy != "" {
		g, q = g.merged(*q)
	}
	admitted := slices.DeleteFunc(slices.Clone(g.Edges), func(e Edge) bool { return !passesFilters(q, e) })
	found := map[string]Cycle{}
	g.eachSimpleWalk(admitted, q, func(steps []Edge) {
		c := Cycle{Steps: steps}
		var numbers []int
		for _, e := range steps {
			c.Vertices, numbers = append(c.Vertices, e.From), append(numbers, e.Number)
		}
		if q.HasEnds() {
			c.Vertices = append(c.Vertices, steps[len(steps)-1].To)
		}
		if !g.suitsPlaces(q, c) || !g.suitsOtherEdges(q, c, admitted) || !holdsFromSomeStep(q, steps) {
			return
		}
		c.Steps, c.Text = slices.Clone(steps), RingText(q, g.Undirected, c.Vertices)
		key := c.Text
		if takesChoices(q) {
			slices.Sort(numbers)
			c.Text, key = c.Text+choiceText(steps), fmt.Sprint(key, numbers)
		}
		found[key] = c
	})
	return found
}

// eachSimpleWalk visits the paths between the query's ends, or else each cycle from its least vertex. An undirected
// cycle comes both ways round.
func (g *Graph) eachSimpleWalk(edges []Edge, q *query.Query, visit func([]Edge)) {
	leaving := map[string][]Edge{}
	for _, e := range edges {
		leaving[e.From] = append(leaving[e.From], e)
		if g.Undirected && e.From != e.To {
			e.From, e.To = e.To, e.From
			leaving[e.From] = append(leaving[e.From], e)
		}
	}
	onStack := map[string]bool{}
	var extend func(start, v string, steps []Edge)
	extend = func(start, v string, steps []Edge) {
		onStack[v] = true
		for _, e := range leaving[v] {
			longer := append(slices.Clip(steps), e)
			switch {
			case len(steps) > 0 && e.Number == steps[len(steps)-1].Number:
			case !q.HasEnds() && e.To == start:
				visit(longer)
			case onStack[e.To] || (!q.HasEnds() && e.To < start):
			default:
				if q.HasEnds() && (q.To == "" || q.To == e.To) {
					visit(longer)
				}
				extend(start, e.To, longer)
			}
		}
		onStack[v] = false
	}
	for _, v := range g.Vertices {
		if q.From == "" || q.From == v {
			extend(v, v, nil)
		}
	}
}

func passesFilters(q *query.Query, e Edge) bool {
	return (q.Labels == nil || slices.Contains(q.Labels, e.Label)) &&
		(q.Since.IsZero() || q.Since.Unix() <= e.Time) && (q.Until.IsZero() || e.Time < q.Until.Unix())
}

// Joins reports whether one of some edges leads from u to v.
func (g *Graph) Joins(edges []Edge, u, v string) bool {
	return slices.ContainsFunc(edges, func(e Edge) bool {
		return (e.From == u && e.To == v) || (g.Undirected && e.From == v && e.To == u)
	})
}

func (g *Graph) suitsPlaces(q *query.Query, c Cycle) bool {
	has := func(v string) bool { return slices.Contains(c.Vertices, v) }
	hasMarked := slices.ContainsFunc(c.Vertices, func(v string) bool { return g.Marked[v] })
	return !slices.ContainsFunc(q.Through, func(v string) bool { return !has(v) }) && !slices.ContainsFunc(q.Avoid, has) &&
		(q.ThroughWhere == nil || hasMarked) && (q.AvoidWhere == nil || !hasMarked) &&
		(q.ThroughEdge == nil || g.Joins(c.Steps, q.ThroughEdge.From, q.ThroughEdge.To))
}

func (g *Graph) suitsOtherEdges(q *query.Query, c Cycle, admitted []Edge) bool {
	isChord := func(e Edge) bool {
		return e.From != e.To && slices.Contains(c.Vertices, e.From) && slices.Contains(c.Vertices, e.To) && !g.Joins(c.Steps, e.From, e.To)
	}
	isNew := func(e Edge) bool { return !g.Joins(g.Baseline, e.From, e.To) }
	return (!q.Chordless || !slices.ContainsFunc(admitted, isChord)) && (q.Baseline == "" || slices.ContainsFunc(c.Steps, isNew))
}

func holdsFromSomeStep(q *query.Query, steps []Edge) bool {
	for first := range steps {
		if (first == 0 || (q.Chronological && !q.HasEnds())) && holdsInOrder(q, slices.Concat(steps[first:], steps[:first])) {
			return true
		}
	}
	return false
}

func holdsInOrder(q *query.Query, steps []Edge) bool {
	earliest, latest, sum, product := steps[0].Time, steps[0].Time, 0.0, 1.0
	for i, e := range steps {
		earliest, latest, sum = min(earliest, e.Time), max(latest, e.Time), sum+float64(e.Amount)
		product *= float64(e.Amount)
		if i == 0 && (q.Chronological || q.HasEnds()) {
			continue
		}
		before := steps[(i+len(steps)-1)%len(steps)]
		ratio := float64(e.Amount) / float64(before.Amount)
		if (q.Chronological && (e.Time < before.Time || (e.Time == before.Time && !q.AllowTies))) ||
			(q.Ratio != nil && (ratio < q.Ratio.Low || ratio > q.Ratio.High)) || (q.Same != "" && e.Label != before.Label) {
			return false
		}
	}
	isWithin := func(r *query.Range, x float64) bool { return r == nil || (r.Low <= x && x <= r.High) }
	return (q.Window == nil || float64(latest-earliest) <= q.Window.Seconds()) && isWithin(q.Sum, sum) && isWithin(q.Product, product)
}

// OfLengths returns those of an answer's cycles whose lengths a query asks for, in the order of their texts.
func OfLengths(answer map[string]Cycle, q *query.Query) []Cycle {
	all := slices.DeleteFunc(slices.Collect(maps.Values(answer)), func(c Cycle) bool {
		return len(c.Steps) < q.MinLength || len(c.Steps) > q.MaxLength
	})
	slices.SortFunc(all, func(a, b Cycle) int { return strings.Compare(a.Text, b.Text) })
	return all
}

// TextsOf returns the texts of some cycles.
func TextsOf(all []Cycle) (texts []string) {
	for _, c := range all {
		texts = append(texts, c.Text)
	}
	return texts
}
