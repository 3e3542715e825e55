package tally_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func checkRanking(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	type key struct {
		item   string
		length int
	}
	ranking := query.Ranking{Edges: tr.OneIn(2), N: 1000 * tr.Rand.IntN(2)}
	got, wanted := map[key]uint64{}, map[key]uint64{}
	for _, c := range want {
		for _, item := range tr.ItemsOf(c, ranking.Edges) {
			wanted[key{item, len(c.Steps)}]++
		}
	}
	tr.Ask(q, func(request plan.Request) error {
		scores, err := tally.Top(tr.Context(), request, ranking)
		for _, s := range scores {
			for length, n := range s.ByLength {
				got[key{s.Vertex + s.Edge.From + s.Edge.To, length}] += n
			}
		}
		return err
	})
	tr.Expect("ranking", q, got, wanted)
}

func checkSums(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	[]trial.Check{trial.CheckCount, checkRanking}[tr.Rand.IntN(2)](tr, q, want)
}

func TestSumsMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(24, 300), trial.Sweep(trial.Searches, checkSums), "slices of time", "local search", "carry their choices", "count by search")
}

func TestSumsOfNewCyclesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), trial.Sweep(trial.Novelties, checkSums),
		"search around them", "count all cycles and the old ones", "rank by all cycles and by the old ones", "slices of time")
}

func TestStoredSumsMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), trial.Sweep(trial.Indexed, checkSums), "read index", "read the counts of index")
}

func TestSumsOfPathsMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), trial.Sweep(trial.Paths, checkSums))
}

func TestAChordCountsWhereverItLies(t *testing.T) {
	trial.Each(t, 3, func(tr *trial.Trial) {
		for _, c := range []struct{ edges, query string }{
			{"ba0 az1 az2 az3 az4 az5 ab7 bc8 ca9+", "--window 2"},
			{"ba0 az1 az2 az3 az4 az5 ab7 bc8 ca9+", "--window 2 --baseline old --until 10"},
			{"ab1 bc1 ca1 ba1+ cb1+", "--baseline old"},
			{"ba1+ ab1 bc1 ca1+", "--baseline old"},
			{"ba1 ab1+ bc1+ ca1+ ac1+", "--baseline old"},
		} {
			tr.SetEdges(c.edges)
			q := tr.Parse("-k 3 --chordless " + c.query)
			want := trial.OfLengths(tr.Answer(&q), &q)
			trial.CheckList(tr, q, want)
			trial.CheckCount(tr, q, want)
			checkRanking(tr, q, want)
		}
	}, "slices of time", "search around them", "keep the cycles that use one")
}

// makeDense replaces the graph by a complete one with loops and a few parallel edges, on which a formula pays. It
// does not load it.
func makeDense(tr *trial.Trial, vertices uint32) {
	tr.Undirected, tr.Vertices, tr.Edges = tr.Seed%2 == 1, nil, nil
	for u := range vertices {
		tr.Vertices = append(tr.Vertices, fmt.Sprint("v", u))
		for v := range vertices {
			if !tr.Undirected || u <= v {
				tr.Edges = append(tr.Edges, tr.NewEdge(fmt.Sprint("v", u), fmt.Sprint("v", v), tr.SomeTime()))
			}
		}
	}
	tr.Vertices = append(tr.Vertices, "ear") // for cycles that are too long for a ranking's formula
	tr.Edges = append(tr.Edges, tr.NewEdge(tr.Vertices[0], "ear", 0), tr.NewEdge("ear", tr.Vertices[1], 0))
	for range 3 {
		twin := tr.SomeEdge()
		tr.Edges = append(tr.Edges, tr.NewEdge(twin.From, twin.To, tr.SomeTime()))
	}
}

func checkCountAndRanking(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	trial.CheckCount(tr, q, want)
	checkRanking(tr, q, want)
}

// The formula leaves the shortest and the longest cycles to a search.
func TestChoicesByFormulaMatchBruteForce(t *testing.T) {
	trial.Each(t, realdata.Effort(2, 6), func(tr *trial.Trial) {
		makeDense(tr, 7)
		tr.Baseline = tr.Edges[:len(tr.Edges)/2]
		tr.Load("old", tr.Baseline)
		tr.Load("g", tr.Edges)
		for _, q := range []query.Query{{PerEdge: true}, {PerEdge: true, Chordless: true}, {PerEdge: true, Avoid: tr.Vertices[:1]}, {PerEdge: true, Baseline: "old"}} {
			tr.AtEveryK(q, tr.Answer(&q), checkCountAndRanking)
		}
	}, "count by formula", "rank by formula")
}

func TestSignsByFormulaMatchBruteForce(t *testing.T) {
	trial.Each(t, realdata.Effort(2, 12), func(tr *trial.Trial) {
		makeDense(tr, 7)
		for i := range tr.Edges {
			tr.Edges[i].Amount = []int64{-3, -1, -1, 0, 1, 1, 1, 2}[tr.Rand.IntN(8)]
		}
		tr.Load("g", tr.Edges)
		txn := tr.Begin()
		defer txn.Close()
		for _, to := range []string{"v0", "v2", "ear"} { // an edge without an amount is on no cycle
			tr.Must(txn.AddEdge(tr.ID(txn, "v2"), tr.ID(txn, to), &store.Attributes{Label: "wire"}))
		}
		tr.Must(txn.Commit())
		for _, text := range []string{":-1", "0: --label wire", "1: --avoid v3", ":-2", ":-1 --distinct", "1: --chordless"} {
			q := tr.Parse("-k all --product " + text)
			tr.AtEveryK(q, tr.Answer(&q), checkCountAndRanking)
		}
	}, "count by formula", "rank by formula")
}

// Brute force is too slow where a formula pays for one place. In a complete graph, the answer is known.
func TestRankingsThroughAPlaceTakeTheFormula(t *testing.T) {
	const others = 17 * 16 * 15 * 14 // the ways to go on by four more vertices, once three are fixed
	trial.Each(t, 2, func(tr *trial.Trial) {
		makeDense(tr, 20)
		tr.Load("g", tr.Edges)
		for text, onPair := range map[string]uint64{ // v2 to v4, at the greatest length
			"-k 6 --through v2":         18 * others / 14,
			"-k 7 --through-edge v3,v2": others,
			"-k 6 --from v2 --to v3":    others,
			"-k 6 --from v2":            18 * others,
			"-k 6 --to v4":              18 * others,
		} {
			q := tr.Parse(text + " --avoid ear")
			steps := tr.Ask(q, func(request plan.Request) error {
				scores, err := tally.Top(tr.Context(), request, query.Ranking{Edges: true})
				i := slices.IndexFunc(scores, func(s query.Score) bool { return s.Edge == query.Pair{From: "v2", To: "v4"} })
				if err == nil {
					tr.Expect("the cycles on a pair", q, scores[i].ByLength[q.MaxLength], onPair)
				}
				return err
			})
			tr.Expect("the use of the formula", q, strings.Contains(steps, "rank by formula"), true)
		}
	})
}
