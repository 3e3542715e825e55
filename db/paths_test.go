package db_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/internal/families"
	"github.com/lcdb-go/lcdb/query"
)

// paths returns a query's paths by brute force, each with its edges, in the names of the graph that the query sees.
func (m model) paths(q query.Query) (found [][]step) {
	var steps []step
	for i, e := range m.edges {
		steps = append(steps, step{e, i})
		if m.undirected {
			e.From, e.To = e.To, e.From
			steps = append(steps, step{e, i})
		}
	}
	var extend func(path []step, names []string)
	extend = func(path []step, names []string) {
		if len(path) > 0 && m.wantsPath(q, path, names) {
			found = append(found, slices.Clone(path))
		}
		for _, s := range steps {
			if len(path) < q.MaxLength && s.From == names[len(names)-1] && !slices.Contains(names, s.To) {
				extend(append(path, s), append(names, s.To))
			}
		}
	}
	for _, name := range m.names() {
		if q.From == "" || q.From == name {
			extend(nil, []string{name})
		}
	}
	return found
}

func (m model) wantsPath(q query.Query, path []step, names []string) bool {
	has := func(v string) bool { return slices.Contains(names, v) }
	edges := edgesOfSteps(path)
	ok := len(path) >= q.MinLength && (q.To == "" || q.To == names[len(names)-1]) && !slices.ContainsFunc(q.Avoid, has) &&
		!slices.ContainsFunc(q.Through, func(v string) bool { return !has(v) }) &&
		(q.ThroughEdge == nil || joins(edges, m.undirected, q.ThroughEdge.From, q.ThroughEdge.To))
	for _, set := range m.throughSets {
		ok = ok && slices.ContainsFunc(set, has)
	}
	return ok && obeys(q, edges)
}

func edgesOfSteps(path []step) (edges []db.Edge) {
	for _, s := range path {
		edges = append(edges, s.Edge)
	}
	return edges
}

// spellPath names a path with its edges, if it has any.
func spellPath(names []string, edges []db.Edge) string {
	text := fmt.Sprintf("%q", names)
	for _, e := range edges {
		text += " " + e.Properties["id"]
	}
	return text
}

// eachRandomPathQuery mixes all rules that paths take. check gets the paths by brute force, in no order, and the rank of each
// by the query's measure.
func eachRandomPathQuery(t *testing.T, check func(rng *rand.Rand, m model, g *db.Graph, q query.Query, want []string, edges map[string][][]db.Edge)) {
	eachRandomQuery(t, 900, 29, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		q.Chordless, q.Baseline, q.FilterBaseline = false, "", false
		names := m.names()
		q.From, q.To = names[rng.IntN(len(names))], names[rng.IntN(len(names))]
		if at := rng.IntN(4); at < 2 {
			*[]*string{&q.From, &q.To}[at] = ""
		}
		if rng.IntN(3) == 0 {
			*[]*query.Measure{&q.Highest, &q.Lowest}[rng.IntN(2)] = measures[rng.IntN(len(measures))]
		}
		ends := q
		ends.Through = []string{q.From, q.To}
		_, ends = m.seenBy(ends)
		seen, inNames := m.seenBy(q)
		inNames.From, inNames.To = ends.Through[0], ends.Through[1]
		if q.From == "" || q.To == "" {
			inNames.From, inNames.To = inNames.From[:len(inNames.From)*min(1, len(q.From))], inNames.To[:len(inNames.To)*min(1, len(q.To))]
		}
		if inNames.From == inNames.To {
			if q.From != "" {
				wantError(t, errorOf(g.Count(t.Context(), q)), query.ErrInvalid)
			}
			return
		}
		var want []string
		choices := map[string][][]db.Edge{}
		for _, path := range seen.paths(inNames) {
			edges, shown := edgesOfSteps(path), []db.Edge(nil)
			if q.IsPerEdge() && !q.Distinct {
				shown = edges
			}
			text := spellPath(append(tails(path), path[len(path)-1].To), shown)
			if shown != nil || choices[text] == nil {
				want = append(want, text)
			}
			choices[text] = append(choices[text], edges)
		}
		slices.Sort(want)
		check(rng, m, g, q, want, choices)
	})
}

func spellPaths(q query.Query, paths []db.Cycle) (texts []string) {
	for _, p := range paths {
		if q.Distinct {
			texts = append(texts, spellPath(p.Vertices(), nil))
		} else {
			texts = append(texts, spellPath(p.Vertices(), p.Edges()))
		}
	}
	return texts
}

func TestPathsMatchBruteForce(t *testing.T) {
	met := 0
	eachRandomPathQuery(t, func(rng *rand.Rand, m model, g *db.Graph, q query.Query, want []string, choices map[string][][]db.Edge) {
		fail := func(what string, got, want any) { t.Fatalf("%+v\n%s\n%s: %v, want %v", m, q.Text(0), what, got, want) }
		q.Sort = rng.IntN(3) == 0
		all := itemsOf(t, g.Cycles(t.Context(), q))
		texts := spellPaths(q, all)
		if got := slices.Sorted(slices.Values(texts)); !slices.Equal(got, want) {
			fail("paths", got, want)
		}
		met += len(all)
		var lines, wantLines bytes.Buffer
		byLength, onVertex, onPair := map[int]uint64{}, map[string]uint64{}, map[query.Pair]uint64{}
		for i, p := range all {
			names := p.Vertices()
			if q.Distinct && (p.Choices() != uint64(len(choices[texts[i]])) || !obeys(q, p.Edges()) || len(p.Edges()) != p.Len()) {
				fail("example", p.Edges(), choices[texts[i]])
			}
			byLength[p.Len()]++
			fmt.Fprintln(&wantLines, p)
			for j, name := range names {
				onVertex[name]++
				if j > 0 {
					onPair[pairsOf(names[j-1:j+1], m.undirected)[0]]++
				}
			}
		}
		must(t, g.WriteCycles(t.Context(), &lines, q, db.Layout{Separator: " -> ", Close: "\n", Closed: true}))
		if lines.String() != wantLines.String() {
			fail("lines", &lines, &wantLines)
		}
		if counts := must1(g.Count(t.Context(), q)); !maps.Equal(counts.ByLength, byLength) {
			fail("counts", counts, byLength)
		}
		for _, s := range must1(g.Top(t.Context(), q, query.Ranking{N: 99})) {
			onVertex[s.Vertex] -= s.Total
		}
		for _, s := range must1(g.Top(t.Context(), q, query.Ranking{N: 99, Edges: true})) {
			onPair[pairsOf([]string{s.Edge.From, s.Edge.To}, m.undirected)[0]] -= s.Total
		}
		if left := slices.AppendSeq(slices.Collect(maps.Values(onVertex)), maps.Values(onPair)); slices.ContainsFunc(left, func(n uint64) bool { return n != 0 }) {
			fail("what the rankings lack", onVertex, onPair)
		}
		var inShards []string
		for q.Shard = (query.Shard{Number: 1, Count: 2}); q.Shard.Number <= 2; q.Shard.Number++ {
			inShards = append(inShards, spellPaths(q, itemsOf(t, g.Cycles(t.Context(), q)))...)
		}
		if slices.Sort(inShards); !slices.Equal(inShards, want) {
			fail("shards", inShards, want)
		}
	})
	if met < 1000 {
		t.Errorf("only %d paths", met)
	}
}

func TestTheFirstPathsAreThoseOfTheWholeOrder(t *testing.T) {
	eachRandomPathQuery(t, func(rng *rand.Rand, m model, g *db.Graph, q query.Query, _ []string, choices map[string][][]db.Edge) {
		if q.Highest+q.Lowest == "" {
			q.Lowest = query.Length
		}
		compare := func(a, b []db.Edge) int {
			if q.Highest != "" {
				return exactly(q.Highest, len(b), b).Cmp(exactly(q.Highest, len(a), a))
			}
			return exactly(q.Lowest, len(a), a).Cmp(exactly(q.Lowest, len(b), b))
		}
		all := spellPaths(q, itemsOf(t, g.Cycles(t.Context(), q)))
		isSorted := slices.IsSortedFunc(all, func(a, b string) int {
			return compare(slices.MinFunc(choices[a], compare), slices.MinFunc(choices[b], compare))
		})
		q.Limit = max(1, rng.Int64N(8)-3)
		first := spellPaths(q, itemsOf(t, g.Cycles(t.Context(), q)))
		if !isSorted || !slices.Equal(first, all[:min(len(all), int(q.Limit))]) {
			t.Fatalf("%+v\n%s\nfirst %v\nof %v", m, q.Text(0), first, all)
		}
	})
}

// The deadline only turns a search that would never end into a failure.
func TestHardPaths(t *testing.T) {
	diamonds := families.Diamonds(60)
	first, last := diamonds[0].From, diamonds[len(diamonds)-1].From
	across := "--from " + first + " --to " + last
	for _, c := range []struct {
		edges []db.Edge
		query string
		paths int
	}{
		{families.Trap(60), "-k 30 --from s --to gate", 1},
		{timed(families.Trap(60)), "-k 30 --from s --to gate --window 5", 1},
		{families.Trap(60), "-k 30 --from gate --to s --min-length 2", 0},
		{timed(families.Trap(60)), "-k 30 --from gate --to s --min-length 2 --ratio 1:1", 0},
		{families.Trap(60), "-k all --from gate --through s --through 0", 0},
		{timed(families.Trap(60)), "-k all --from gate --through s --through 0 --per-edge", 0},
		{diamonds, "-k 119 " + across, 0},
		{timed(diamonds), "-k 119 --window 5 " + across, 0},
		{timed(diamonds), "-k all --sum 1e6: --from " + first, 0},
		{timed(diamonds), "-k all --sum 1e6: --to " + first, 0},
		{diamonds, "-k all --lowest length --limit 1 " + across, 1},
		{timed(diamonds), "-k all --lowest length --limit 1 --chronological --allow-ties --window 3 " + across, 1},
		{timed(diamonds), "-k all --lowest length --limit 1 --chronological " + across, 0},
		{families.Late(40), "-k 12 --from s --to 0 --min-length 3 --window 0 --chronological", 0},
		{families.Late(40), "-k 12 --from 0 --to s --min-length 3 --chronological", 0},
		{families.Late(40), "-k 12 --to s --min-length 3 --chronological", 0},
	} {
		g := model{edges: c.edges}.load(t, openMemory(t))
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		paths := 0
		for _, err := range g.Cycles(ctx, parseQuery(t, c.query)) {
			if paths++; err != nil || paths > c.paths {
				t.Errorf("%s: path %d: %v", c.query, paths, err)
				break
			}
		}
		cancel()
		if paths < c.paths {
			t.Errorf("%s: %d paths", c.query, paths)
		}
	}
}

func TestWorkOnCyclesRefusesPaths(t *testing.T) {
	ctx, g := t.Context(), model{edges: parseEdges("a>b b>a")}.load(t, openMemory(t))
	q := parseQuery(t, "-k 2 --from a")
	for _, name := range []string{"groups", "cut", "index"} {
		if err := commands[name](ctx, g, q); !errors.Is(err, query.ErrInvalid) || !strings.Contains(strings.ToLower(err.Error()), "from") {
			t.Errorf("%s: %v", name, err)
		}
	}
	wantError(t, errorOf(g.Estimate(ctx, q, query.Sampling{})), query.ErrInvalid)
	wantError(t, errorOf(g.Count(ctx, query.Query{MaxLength: 2, To: "a", Chordless: true})), query.ErrInvalid)
	wantError(t, errorOf(g.Count(ctx, query.Query{MaxLength: 2, To: "A"})), db.ErrNoVertex)
}

func pairsOf(ring []string, undirected bool) (pairs []query.Pair) {
	for i, u := range ring {
		p := query.Pair{From: u, To: ring[(i+1)%len(ring)]}
		if undirected && rank(p.To) < rank(p.From) {
			p.From, p.To = p.To, p.From
		}
		pairs = append(pairs, p)
	}
	return pairs
}
