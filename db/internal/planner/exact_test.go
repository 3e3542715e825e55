package planner

import (
	"cmp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func (tr *trial) checkList(q query.Query, want []plainCycle) {
	tr.run(q, func(r *Run) { tr.expect("list", q, slices.Sorted(slices.Values(tr.list(r))), textsOf(want)) })
}

// checkBlocks is checkList for the listing that takes the search's own blocks where it can.
func (tr *trial) checkBlocks(q query.Query, want []plainCycle) {
	var got, rings []string
	tr.run(q, func(r *Run) {
		must(tr.T, r.List(tr.Context(), singly(func(cycle []uint32) bool {
			got = append(got, ringText(&q, tr.undirected, r.namesOf(r.Naming.Arrange(cycle))))
			return true
		})))
	})
	for _, c := range want {
		rings = append(rings, ringText(&q, tr.undirected, c.vertices))
	}
	tr.expect("blocks", q, slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(rings)))
}

func (tr *trial) checkCount(q query.Query, want []plainCycle) {
	byLength := map[int]uint64{}
	for _, c := range want {
		byLength[len(c.steps)]++
	}
	tr.run(q, func(r *Run) {
		got, err := r.Count(tr.Context())
		must(tr.T, err)
		tr.expect("count", q, got.ByLength, byLength)
	})
}

// checkShards joins the lists of some shards, each of which must count what it lists.
func (tr *trial) checkShards(q query.Query, want []plainCycle) {
	var listed []string
	q.Shard.Count = 2 + tr.rng.IntN(3)
	for q.Shard.Number = 1; q.Shard.Number <= q.Shard.Count; q.Shard.Number++ {
		var own []string
		tr.run(q, func(r *Run) { own = tr.list(r) })
		tr.run(q, func(r *Run) {
			counts, err := r.Count(tr.Context())
			must(tr.T, err)
			tr.expect("a shard's count", q, counts.Total(), len(own))
		})
		listed = append(listed, own...)
	}
	tr.expect("the shards' lists", q, slices.Sorted(slices.Values(listed)), textsOf(want))
}

// itemsOf returns a cycle's vertices, or else its pairs, each once.
func (tr *trial) itemsOf(c plainCycle, pairs bool) (items []string) {
	if !pairs {
		return c.vertices
	}
	for _, e := range c.steps {
		if tr.undirected && e.to < e.from {
			e.from, e.to = e.to, e.from
		}
		items = append(items, e.from+e.to)
	}
	return slices.Compact(items)
}

func (tr *trial) checkRanking(q query.Query, want []plainCycle) {
	type key struct {
		item   string
		length int
	}
	ranking := query.Ranking{Edges: tr.oneIn(2), N: 1000 * tr.rng.IntN(2)}
	got, tally := map[key]uint64{}, map[key]uint64{}
	for _, c := range want {
		for _, item := range tr.itemsOf(c, ranking.Edges) {
			tally[key{item, len(c.steps)}]++
		}
	}
	tr.run(q, func(r *Run) {
		scores, err := r.Top(tr.Context(), ranking)
		must(tr.T, err)
		for _, s := range scores {
			for length, n := range s.ByLength {
				got[key{s.Vertex + s.Edge.From + s.Edge.To, length}] += n
			}
		}
	})
	tr.expect("ranking", q, got, tally)
}

func (tr *trial) checkGroups(q query.Query, want []plainCycle) {
	var groups [][]string
	pairs := map[string]bool{}
	for _, c := range want {
		for _, pair := range tr.itemsOf(c, true) {
			pairs[pair] = true
		}
		joined := slices.Clone(c.vertices)
		groups = slices.DeleteFunc(groups, func(group []string) bool {
			meets := slices.ContainsFunc(group, func(v string) bool { return slices.Contains(c.vertices, v) })
			if meets {
				joined = append(joined, group...)
			}
			return meets
		})
		slices.Sort(joined)
		groups = append(groups, slices.Compact(joined))
	}
	slices.SortFunc(groups, func(a, b []string) int { return cmp.Or(len(b)-len(a), slices.Compare(a, b)) })
	for _, withPairs := range []bool{false, true} {
		tr.run(ForRings(q), func(r *Run) {
			found, err := r.Groups(tr.Context(), query.Grouping{Examples: withPairs, Pairs: withPairs})
			must(tr.T, err)
			var got [][]string
			gotPairs := map[string]bool{}
			for _, g := range found {
				got = append(got, g.Vertices)
				for _, p := range g.Pairs {
					gotPairs[p.From+p.To] = true
				}
			}
			tr.expect("groups", q, got, groups)
			if withPairs {
				tr.expect("the groups' pairs", q, gotPairs, pairs)
			}
		})
	}
}

// checkCut wants a cut that meets every cycle, and each of whose items is the only one on some cycle.
func (tr *trial) checkCut(q query.Query, want []plainCycle) {
	if q.Chordless { // which a cut refuses
		return
	}
	byVertex := tr.oneIn(2)
	tr.run(ForRings(q), func(r *Run) {
		cut, err := r.Cut(tr.Context(), query.Cutting{ByVertex: byVertex})
		must(tr.T, err)
		isCut, isNeeded := map[string]bool{}, map[string]bool{}
		for _, part := range cut.Parts {
			isCut[part.Vertex+part.Pair.From+part.Pair.To] = true
		}
		for _, c := range want {
			met := slices.DeleteFunc(slices.Clone(tr.itemsOf(c, !byVertex)), func(item string) bool { return !isCut[item] })
			tr.expect("whether the cut meets "+c.text, q, len(met) > 0, true)
			if len(met) == 1 {
				isNeeded[met[0]] = true
			}
		}
		tr.expect("cut", q, isCut, isNeeded)
	})
}

// checkCycles lists the cycles, and asks for them in one other way.
func (tr *trial) checkCycles(q query.Query, want []plainCycle) {
	tr.checkList(q, want)
	others := []func(query.Query, []plainCycle){tr.checkCount, tr.checkCount, tr.checkBlocks, tr.checkRanking, tr.checkRanking, tr.checkShards}
	if !q.HasEnds() {
		others = append(others, tr.checkGroups, tr.checkCut)
	}
	others[tr.rng.IntN(len(others))](q, want)
}

func TestCyclesMatchBruteForceAtEveryK(t *testing.T) {
	eachTrial(t, realdata.Effort(36, 300), func(tr *trial) {
		for _, q := range append(tr.someQueries(), query.Query{Window: tr.someWindow(), Chordless: true}, query.Query{Window: tr.someWindow(), ThroughWhere: []string{isMarked}}) {
			tr.atEveryK(q, tr.answer(&q), tr.checkCycles)
		}
	}, "slices of time", "local search", "whole graph", "carry their choices", "count by search")
}

func TestNewCyclesMatchBruteForceAtEveryK(t *testing.T) {
	eachTrial(t, realdata.Effort(24, 200), func(tr *trial) {
		e := tr.someEdge()
		for _, q := range append(tr.someQueries(), query.Query{}, query.Query{Chordless: true}, query.Query{Chordless: true, Window: tr.someWindow()},
			query.Query{ThroughEdge: &query.Pair{From: e.from, To: e.to}}) {
			q.Baseline = "old"
			tr.atEveryK(q, tr.answer(&q), tr.checkCycles)
		}
	}, "search around them", "keep the cycles that use one", "count all cycles and the old ones", "rank by all cycles and by the old ones", "slices of time")
}

func TestIndexesMatchBruteForceAtEveryK(t *testing.T) {
	eachTrial(t, realdata.Effort(18, 200), func(tr *trial) {
		definition := tr.someRules()
		definition.MinLength, definition.MaxLength = tr.rng.IntN(4), 3+tr.rng.IntN(len(tr.vertices))
		tr.buildIndex("x", definition)
		through, throughTwo, throughAny, avoiding := definition, definition, definition, definition
		throughTwo.Through = []string{tr.someVertex(), tr.someVertex()}
		through.Through, throughAny.ThroughWhere, avoiding.Avoid = []string{tr.someVertex()}, []string{isMarked}, []string{tr.someVertex()}
		for _, q := range []query.Query{definition, through, throughTwo, throughAny, avoiding, tr.withPlaces(definition), tr.withPlaces(tr.someRules())} {
			tr.atEveryK(q, tr.answer(&q), tr.checkCycles)
		}
	}, "read index", "read the counts of index")
}

func (tr *trial) withEnds(q query.Query, open bool) query.Query {
	q.Chordless, q.MergeBy = false, ""
	for q.From == q.To {
		q.From, q.To = tr.someVertex(), tr.someVertex()
	}
	if open {
		*[]*string{&q.From, &q.To}[tr.rng.IntN(2)] = ""
	}
	return q
}

func TestPathsMatchBruteForceAtEveryK(t *testing.T) {
	eachTrial(t, realdata.Effort(18, 200), func(tr *trial) {
		for i := range 3 {
			q := tr.withEnds(tr.withPlaces(tr.someRules()), i == 0)
			tr.atEveryK(q, tr.answer(&q), tr.checkCycles)
		}
	})
}

func TestTheShortestPathIsTheFirstOfAll(t *testing.T) {
	eachTrial(t, realdata.Effort(18, 150), func(tr *trial) {
		queries := tr.someQueries()
		for range len(queries) {
			queries = append(queries, query.Query{Chronological: true, AllowTies: tr.oneIn(2)}, query.Query{Window: tr.someWindow(), Chronological: tr.oneIn(2)})
		}
		for _, q := range queries {
			q = tr.withEnds(q, false)
			q.MaxLength, q.Lowest = query.Unbounded, query.Length
			var inOrder []string
			answer := tr.answer(&q)
			tr.run(q, func(r *Run) { inOrder = tr.list(r) })
			tr.expect("list", q, slices.Sorted(slices.Values(inOrder)), textsOf(ofLengths(answer, &q)))
			q.Limit = 1
			tr.atEveryK(q, answer, func(q query.Query, all []plainCycle) {
				texts := textsOf(all)
				want := slices.DeleteFunc(slices.Clone(inOrder), func(text string) bool { return !slices.Contains(texts, text) })
				tr.run(q, func(r *Run) { tr.expect("first", q, tr.list(r), want[:min(1, len(want))]) })
			})
		}
	}, "shortest path by breadth-first search")
}

// setEdges replaces the graph by a directed one. "ab1" leads from a to b at time 1, and "ab1+" is not in the baseline.
func (tr *trial) setEdges(text string) {
	tr.plainGraph = &plainGraph{vertices: []string{"a", "b", "c", "z"}, marked: map[string]bool{}}
	for _, word := range strings.Fields(text) {
		e := tr.newEdge(word[:1], word[1:2], int64(word[2]-'0'))
		tr.edges = append(tr.edges, e)
		if !strings.HasSuffix(word, "+") {
			tr.baseline = append(tr.baseline, e)
		}
	}
	tr.load("old", tr.baseline)
	tr.load("g", tr.edges)
}

func TestAChordCountsWhereverItLies(t *testing.T) {
	eachTrial(t, 3, func(tr *trial) {
		for _, c := range []struct{ edges, query string }{
			{"ba0 az1 az2 az3 az4 az5 ab7 bc8 ca9+", "--window 2"},
			{"ba0 az1 az2 az3 az4 az5 ab7 bc8 ca9+", "--window 2 --baseline old --until 10"},
			{"ab1 bc1 ca1 ba1+ cb1+", "--baseline old"},
			{"ba1+ ab1 bc1 ca1+", "--baseline old"},
			{"ba1 ab1+ bc1+ ca1+ ac1+", "--baseline old"},
		} {
			tr.setEdges(c.edges)
			q := parse(tr.T, "-k 3 --chordless "+c.query)
			want := ofLengths(tr.answer(&q), &q)
			tr.checkList(q, want)
			tr.checkCount(q, want)
			tr.checkRanking(q, want)
		}
	}, "slices of time", "search around them", "keep the cycles that use one")
}

// Two rings through the edge from c to a have both b and z, and each has only one of the pairs between them.
func TestARingWithBothEndsOfAPairNeedNotUseIt(t *testing.T) {
	eachTrial(t, 3, func(tr *trial) {
		tr.setEdges("ca1 ab1 az1 bz1 zb1 bc1 zc1")
		q := parse(tr.T, "-k 4 --through-edge c,a")
		tr.checkGroups(q, ofLengths(tr.answer(&q), &q))
	})
}

func TestARingWithSeveralNewChoicesComesOnce(t *testing.T) {
	eachTrial(t, 1, func(tr *trial) {
		tr.setEdges("ab1+ ab2+ ab3+ ba4")
		q := parse(tr.T, "-k 2 --chronological --distinct --baseline old")
		tr.checkList(q, ofLengths(tr.answer(&q), &q))
	}, "search around them")
}

// Trimming would give a slice other vertex numbers, and so other shards.
func TestTheShardsOfAPeriodCountWhatTheyList(t *testing.T) {
	eachTrial(t, 12, func(tr *trial) {
		q := query.Query{MaxLength: 6, Chronological: true, Until: time.Unix(tr.lastTime, 0)}
		tr.checkShards(q, ofLengths(tr.answer(&q), &q))
	})
}

func TestALongerWayOnCanGiveALaterDeadline(t *testing.T) {
	eachTrial(t, 2, func(tr *trial) {
		tr.setEdges("bz1 ab2 bc3 cz4")
		q := parse(tr.T, "-k all --from a --to z --chronological --distinct --lowest length --limit 1")
		tr.run(q, func(r *Run) { tr.expect("first", q, tr.list(r), []string{"a b c z"}) })
	}, "shortest path by breadth-first search")
}

// The formula pays only on a dense graph. It leaves the shortest and the longest cycles to a search.
func TestChoicesByFormulaMatchBruteForce(t *testing.T) {
	eachTrial(t, realdata.Effort(2, 6), func(tr *trial) {
		tr.undirected, tr.vertices, tr.edges = tr.seed%2 == 1, nil, nil
		for u := range uint32(7) {
			tr.vertices = append(tr.vertices, vertexName(u))
			for v := range uint32(7) {
				if !tr.undirected || u <= v {
					tr.edges = append(tr.edges, tr.newEdge(vertexName(u), vertexName(v), tr.someTime()))
				}
			}
		}
		tr.vertices = append(tr.vertices, "ear") // for cycles that are too long for a ranking's formula
		tr.edges = append(tr.edges, tr.newEdge(tr.vertices[0], "ear", 0), tr.newEdge("ear", tr.vertices[1], 0))
		for range 3 {
			twin := tr.someEdge()
			tr.edges = append(tr.edges, tr.newEdge(twin.from, twin.to, tr.someTime()))
		}
		tr.baseline = tr.edges[:len(tr.edges)/2]
		tr.load("old", tr.baseline)
		tr.load("g", tr.edges)
		for _, q := range []query.Query{{PerEdge: true}, {PerEdge: true, Chordless: true}, {PerEdge: true, Avoid: tr.vertices[:1]}, {PerEdge: true, Baseline: "old"}} {
			tr.atEveryK(q, tr.answer(&q), func(q query.Query, want []plainCycle) {
				tr.checkCount(q, want)
				tr.checkRanking(q, want)
			})
		}
	}, "count by formula", "rank by formula")
}
