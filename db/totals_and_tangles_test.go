package db_test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

var measures = []query.Measure{query.Sum, query.Product, query.MinAmount, query.Span, query.Length}

// exactly returns a measure in exact arithmetic.
func exactly(m query.Measure, length int, edges []db.Edge) *big.Rat {
	if m == query.Length {
		return big.NewRat(int64(length), 1)
	}
	if m == query.Span {
		byTime := func(a, b db.Edge) int { return a.Time.Compare(b.Time) }
		return big.NewRat(int64(slices.MaxFunc(edges, byTime).Time.Sub(slices.MinFunc(edges, byTime).Time)), 1)
	}
	total, _ := new(big.Rat).SetString(edges[0].Amount)
	for _, e := range edges[1:] {
		switch x, _ := new(big.Rat).SetString(e.Amount); {
		case m == query.Sum:
			total.Add(total, x)
		case m == query.Product:
			total.Mul(total, x)
		case x.Cmp(total) < 0:
			total = x
		}
	}
	return total
}

// within takes the bounds as they are written in decimal.
func within(r *query.Range, m query.Measure, edges []db.Edge) bool {
	if r == nil {
		return true
	}
	compare := func(bound float64) int {
		if math.IsInf(bound, 0) {
			return cmp.Compare(0, bound)
		}
		written, _ := new(big.Rat).SetString(strconv.FormatFloat(bound, 'f', -1, 64))
		return exactly(m, len(edges), edges).Cmp(written)
	}
	return compare(r.Low) >= 0 && compare(r.High) <= 0
}

// withTotals often picks bounds that some cycle meets exactly.
func withTotals(rng *rand.Rand, q query.Query) query.Query {
	pickRange := func(bounds ...float64) *query.Range {
		a, b := bounds[rng.IntN(len(bounds))], bounds[rng.IntN(len(bounds))]
		return &query.Range{Low: min(a, b), High: max(a, b)}
	}
	if rng.IntN(6) == 0 {
		q.Sum = pickRange(math.Inf(-1), -0.4, 0, 0.6, 0.7, 0.9, 1.2, math.Inf(1))
	}
	if rng.IntN(6) == 0 {
		q.Product = pickRange(math.Inf(-1), -0.18, 0, 0.018, 0.054, 0.09, math.Inf(1))
	}
	q.Chordless = rng.IntN(6) == 0
	return q
}

// suitsOthers applies the rules that judge a ring by other edges.
func (m model) suitsOthers(names []string, q query.Query) bool {
	n, isNew := len(names), q.Baseline == ""
	for i, u := range names {
		for ahead := 2; ahead < n && q.Chordless; ahead++ {
			if (!m.undirected || ahead < n-1) && joins(m.edges, m.undirected, u, names[(i+ahead)%n]) {
				return false
			}
		}
		isNew = isNew || !joins(m.baseline, m.undirected, u, names[(i+1)%n])
	}
	return isNew
}

func joins(edges []db.Edge, undirected bool, u, v string) bool {
	return slices.ContainsFunc(edges, func(e db.Edge) bool { return (e.From == u && e.To == v) || (undirected && e.From == v && e.To == u) })
}

// eachRandomQuery mixes all rules.
func eachRandomQuery(t *testing.T, models int, stream uint64, check func(*rand.Rand, model, *db.Graph, query.Query)) {
	usual, tiny := openMemory(t), closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))
	for seed := range uint64(realdata.Effort(models/3, models)) {
		sliced := seed%3 == 2 // the tiny thresholds take every window in slices
		d := map[bool]*db.DB{false: usual, true: tiny}[sliced]
		rng := rand.New(rand.NewPCG(seed, stream))
		m := randomModel(rng)
		m.edges, m.vertices = m.edges[:min(len(m.edges), 20)], map[string]map[string]string{}
		for i, e := range m.edges {
			m.edges[i] = withAttributes(rng, e)
			m.vertices[e.From] = randomProperties(rng)
			if rng.IntN(4) > 0 {
				m.baseline = append(m.baseline, e)
			}
		}
		_, err := d.LoadFrom(t.Context(), "old", db.NewSource(sequence(m.baseline), db.Schema{}), &db.LoadOptions{Replace: true})
		must(t, err)
		g := m.load(t, d)
		for range 10 {
			q := m.randomQuery(rng)
			if rng.IntN(3) == 0 {
				q.Through, q.ThroughEdge = nil, nil
			}
			for _, more := range []func(*rand.Rand, query.Query) query.Query{withRules, withPropertyRules, withTotals, withTotals} {
				if rng.IntN(3) == 0 {
					q = more(rng, q)
				}
			}
			if sliced && rng.IntN(4) > 0 {
				q.Window, q.Through, q.ThroughEdge = new(time.Duration(rng.IntN(9))*time.Second), nil, nil
			}
			if rng.IntN(5) == 0 {
				hasAll := slices.ContainsFunc(m.baseline, func(e db.Edge) bool { return !e.Time.IsZero() && e.Amount != "" && e.Label != "" })
				q.Baseline, q.FilterBaseline = "old", hasAll && q.Where == nil && rng.IntN(2) == 0
			}
			check(rng, m, g, q)
		}
	}
}

func TestTotalsChordsAndBaselinesMatchBruteForce(t *testing.T) {
	eachRandomQuery(t, 300, 7, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		q = withTotals(rng, q)
		m.verify(t, &g.Reader, q)
		var inShards [][]string
		whole := collect(t, g.Cycles(t.Context(), q))
		for q.Shard = (query.Shard{Number: 1, Count: 3}); q.Shard.Number <= 3; q.Shard.Number++ {
			inShards = append(inShards, collect(t, g.Cycles(t.Context(), q))...)
		}
		if q.Window != nil { // shards that are slices of time keep no order
			inShards, whole = sortedCycles(inShards), sortedCycles(whole)
		}
		if !sameCycles(inShards, whole) {
			t.Fatalf("%+v\n%+v: in shards %v, whole %v", m, q, inShards, whole)
		}
	})
}

func cyclesOf(t *testing.T, g *db.Graph, q query.Query) (all []db.Cycle) {
	t.Helper()
	for c, err := range g.Cycles(t.Context(), q) {
		must(t, err)
		all = append(all, c)
	}
	return all
}

func ringKey(names []string) string {
	var pairs []string
	for i, u := range names {
		pairs = append(pairs, u+">"+names[(i+1)%len(names)])
	}
	return fmt.Sprint(slices.Sorted(slices.Values(pairs)))
}

func TestTheBestComeFirst(t *testing.T) {
	eachRandomQuery(t, 300, 8, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		measure, sign := measures[rng.IntN(len(measures))], 1
		q.Lowest, q.Distinct = measure, rng.IntN(3) == 0
		if rng.IntN(2) == 0 {
			q.Lowest, q.Highest, sign = "", measure, -1
		}
		if got, want := m.described(t, q, g.Cycles(t.Context(), q)), m.answer(q); !slices.Equal(got, want) {
			t.Fatalf("%+v\n%+v\ngot  %q\nwant %q", m, q, got, want)
		}
		compare := func(a, b db.Cycle) int {
			return sign * exactly(measure, a.Len(), a.Edges()).Cmp(exactly(measure, b.Len(), b.Edges()))
		}
		all := cyclesOf(t, g, q)
		if !slices.IsSortedFunc(all, func(a, b db.Cycle) int { return cmp.Or(compare(a, b), compareCycles(a.Vertices(), b.Vertices())) }) {
			t.Fatalf("%+v\n%+v: out of order: %v", m, q, all)
		}
		choices := q
		choices.Distinct = false
		for _, choice := range cyclesOf(t, g, choices) {
			if q.Distinct && slices.ContainsFunc(all, func(c db.Cycle) bool {
				return ringKey(c.Vertices()) == ringKey(choice.Vertices()) && compare(choice, c) < 0
			}) {
				t.Fatalf("%+v\n%+v: the ring of %v does not come with its best choice", m, q, choice.Edges())
			}
		}
		q.Limit = 1 + rng.Int64N(4)
		best := cyclesOf(t, g, q)
		if !slices.EqualFunc(best, all[:min(len(all), int(q.Limit))], func(a, b db.Cycle) bool {
			return fmt.Sprint(a, a.Edges(), string(a.SortKey())) == fmt.Sprint(b, b.Edges(), string(b.SortKey()))
		}) {
			t.Fatalf("%+v\n%s: the best are %v of %v", m, q.Text(0), best, all)
		}
	})
}

// inEachWay also checks with too little room to list the rings.
func inEachWay(g *db.Graph, check func()) {
	thresholds := g.Thresholds()
	defer func(usual int) { thresholds.Listed = usual }(thresholds.Listed)
	for _, thresholds.Listed = range []int{thresholds.Listed, 5, 0} {
		check()
	}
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

// ringsOf answers by brute force.
func (m model) ringsOf(q query.Query) (rings [][]string) {
	q.Distinct = q.IsPerEdge()
	for _, text := range m.answer(q) {
		rings = append(rings, strings.Split(text, ","))
	}
	return rings
}

func TestGroupsAreTheConnectedPartsOfTheCycles(t *testing.T) {
	byName := func(a, b string) int { return rank(a) - rank(b) }
	eachRandomQuery(t, 200, 9, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		rings := m.ringsOf(q)
		var want [][]string
		for _, ring := range rings {
			joined := slices.Clone(ring)
			want = slices.DeleteFunc(want, func(group []string) bool {
				meets := slices.ContainsFunc(ring, func(v string) bool { return slices.Contains(group, v) })
				if meets {
					joined = append(joined, group...)
				}
				return meets
			})
			want = append(want, slices.Compact(slices.SortedFunc(slices.Values(joined), byName)))
		}
		slices.SortFunc(want, func(a, b []string) int { return cmp.Or(len(b)-len(a), byName(a[0], b[0])) })
		grouping := query.Grouping{Examples: true, Pairs: rng.IntN(2) == 0}
		inEachWay(g, func() {
			groups := must1(g.Groups(t.Context(), q, grouping))
			if !slices.EqualFunc(groups, want, func(g query.Group, want []string) bool { return slices.Equal(g.Vertices, want) }) {
				t.Fatalf("%+v\n%+v\ngot  %v\nwant %v", m, q, groups, want)
			}
			for _, group := range groups {
				own := slices.DeleteFunc(slices.Clone(rings), func(ring []string) bool { return !slices.Contains(group.Vertices, ring[0]) })
				var pairs []query.Pair
				for _, ring := range own {
					pairs = append(pairs, pairsOf(ring, m.undirected)...)
				}
				slices.SortFunc(pairs, func(a, b query.Pair) int { return cmp.Or(byName(a.From, b.From), byName(a.To, b.To)) })
				isRing := slices.ContainsFunc(own, func(ring []string) bool { return slices.Equal(ring, group.Example) })
				if !isRing || len(group.Example) != len(slices.MinFunc(own, compareCycles)) || (grouping.Pairs && !slices.Equal(group.Pairs, slices.Compact(pairs))) {
					t.Fatalf("%+v\n%+v\n%+v of %v", m, q, group, own)
				}
			}
		})
	})
}

func TestACutIsCompleteAndMinimalAndItsBoundIsTrue(t *testing.T) {
	eachRandomQuery(t, 200, 10, func(rng *rand.Rand, m model, g *db.Graph, q query.Query) {
		q.Chordless = false
		rings, byVertex := m.ringsOf(q), rng.IntN(3) == 0
		lies := func(part query.CutPart, ring []string) bool {
			return slices.Contains(ring, part.Vertex) || slices.Contains(pairsOf(ring, m.undirected), part.Pair)
		}
		breaksAll := func(parts []query.CutPart) bool {
			return !slices.ContainsFunc(rings, func(ring []string) bool {
				return !slices.ContainsFunc(parts, func(part query.CutPart) bool { return lies(part, ring) })
			})
		}
		var canCut func(parts []query.CutPart, more int) bool
		canCut = func(parts []query.CutPart, more int) bool {
			at := slices.IndexFunc(rings, func(ring []string) bool {
				return !slices.ContainsFunc(parts, func(part query.CutPart) bool { return lies(part, ring) })
			})
			for i := 0; at >= 0 && more > 0 && i < len(rings[at]); i++ {
				part := query.CutPart{Pair: pairsOf(rings[at], m.undirected)[i]}
				if byVertex {
					part = query.CutPart{Vertex: rings[at][i]}
				}
				if canCut(append(slices.Clip(parts), part), more-1) {
					return true
				}
			}
			return at < 0
		}
		listed := true
		inEachWay(g, func() {
			cut := must1(g.Cut(t.Context(), q, query.Cutting{ByVertex: byVertex}))
			sound := breaksAll(cut.Parts) && (cut.LowerBound == 0 || !canCut(nil, cut.LowerBound-1)) && (!listed || cut.LowerBound == len(cut.Parts))
			for i, part := range cut.Parts {
				counted := slices.DeleteFunc(slices.Clone(rings), func(ring []string) bool {
					return !lies(part, ring) || (cut.CountedUpTo != 0 && len(ring) > cut.CountedUpTo)
				})
				sound = sound && !breaksAll(slices.Delete(slices.Clone(cut.Parts), i, i+1)) &&
					part.Rings == uint64(len(counted)) && part.Rings <= cut.Parts[max(0, i-1)].Rings && (part.Members != nil) == (q.MergeBy != "")
			}
			if !sound {
				t.Fatalf("%+v\n%+v\nbudget %d: %+v of %v", m, q, g.Thresholds().Listed, cut, rings)
			}
			listed = false
		})
	})
}

// Few vertices, times and amounts make many ties, within a ring and among rings.
func TestTheBestAmongManyTiesAreTheFirstOfAll(t *testing.T) {
	d := openMemory(t)
	for seed := range uint64(realdata.Effort(50, 600)) {
		rng := rand.New(rand.NewPCG(seed, 11))
		n := 3 + rng.IntN(3)
		var edges []db.Edge
		for i := range 30 + rng.IntN(20*int(seed%2)+1) {
			e := db.Edge{From: strconv.Itoa(i % n), To: strconv.Itoa((i + 1 + rng.IntN(9)/8) % n)}
			e.Time, e.Amount = time.Unix(rng.Int64N(9), 0), strconv.Itoa(1+rng.IntN(3))
			edges = append(edges, e)
		}
		g, err := d.LoadFrom(t.Context(), "g", db.NewSource(sequence(edges), db.Schema{Undirected: seed%4 == 3}), &db.LoadOptions{Replace: true})
		must(t, err)
		for range 6 {
			q := query.Query{MaxLength: []int{4, query.Unbounded}[rng.IntN(2)], MinLength: rng.IntN(4), Chronological: rng.IntN(3) == 0}
			q.AllowTies = q.Chronological && rng.IntN(2) == 0
			*[]*query.Measure{&q.Highest, &q.Lowest}[rng.IntN(2)] = measures[rng.IntN(4)]
			if rng.IntN(4) == 0 {
				q.Ratio = &query.Ratio{Low: 0.5, High: 3}
			}
			if rng.IntN(4) == 0 {
				q.Window = new(6 * time.Second)
			}
			if rng.IntN(4) == 0 {
				q.Through = []string{"1"}
			}
			all := cyclesOf(t, g, q)
			q.Limit, g.Thresholds().Ties = 1+rng.Int64N(20), []int{0, 1, 3, 1000}[rng.IntN(4)]
			sameKey := func(a, b db.Cycle) bool { return string(a.SortKey()) == string(b.SortKey()) }
			if best := cyclesOf(t, g, q); !slices.EqualFunc(best, all[:min(len(all), int(q.Limit))], sameKey) {
				t.Fatalf("seed %d: %s: the best are\n%v\nand the first of all\n%v", seed, q.Text(0), best, all[:min(len(all), int(q.Limit))])
			}
		}
	}
}

func TestATieThatIsFoundLaterCanWin(t *testing.T) {
	edge := func(from, to string, second int64, amount string) db.Edge {
		e := db.Edge{From: from, To: to}
		e.Time, e.Amount = time.Unix(second, 0), amount
		return e
	}
	for name, c := range map[string]struct {
		edges []db.Edge
		q     query.Query
	}{
		"on the same ring, with an earlier first edge": {
			[]db.Edge{
				edge("a", "b", 1, "1"), edge("a", "b", 2, "2"), edge("a", "b", 3, "9"), edge("b", "c", 4, "1"), edge("b", "c", 5, "2"),
				edge("c", "a", 6, "0"), edge("c", "a", 7, "0"), edge("c", "a", 8, "0"),
			},
			query.Query{Sum: &query.Range{Low: 0, High: 3}},
		},
		"on a ring that is not written from the vertex that was asked for": {
			[]db.Edge{edge("c", "z", 1, "1"), edge("z", "b", 2, "1"), edge("b", "c", 3, "1"), edge("a", "z", 4, "1"), edge("z", "d", 5, "1"), edge("d", "a", 6, "1")},
			query.Query{Chronological: true, Through: []string{"z"}},
		},
	} {
		g, err := openMemory(t).LoadFrom(t.Context(), "g", db.NewSource(sequence(c.edges), db.Schema{}), nil)
		must(t, err)
		c.q.MaxLength, c.q.Highest, c.q.Threads = 3, query.Sum, 1
		all := cyclesOf(t, g, c.q)
		c.q.Limit = 1
		if best := cyclesOf(t, g, c.q); len(best) != 1 || string(best[0].SortKey()) != string(all[0].SortKey()) {
			t.Errorf("%s: the best is %v, and the first of all %v", name, best, all[0])
		}
	}
}
