package tally_test

import (
	"fmt"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/plan"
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

// The formula pays only on a dense graph. It leaves the shortest and the longest cycles to a search.
func TestChoicesByFormulaMatchBruteForce(t *testing.T) {
	trial.Each(t, realdata.Effort(2, 6), func(tr *trial.Trial) {
		tr.Undirected, tr.Vertices, tr.Edges = tr.Seed%2 == 1, nil, nil
		for u := range uint32(7) {
			tr.Vertices = append(tr.Vertices, fmt.Sprint("v", u))
			for v := range uint32(7) {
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
		tr.Baseline = tr.Edges[:len(tr.Edges)/2]
		tr.Load("old", tr.Baseline)
		tr.Load("g", tr.Edges)
		for _, q := range []query.Query{{PerEdge: true}, {PerEdge: true, Chordless: true}, {PerEdge: true, Avoid: tr.Vertices[:1]}, {PerEdge: true, Baseline: "old"}} {
			tr.AtEveryK(q, tr.Answer(&q), func(tr *trial.Trial, q query.Query, want []trial.Cycle) {
				trial.CheckCount(tr, q, want)
				checkRanking(tr, q, want)
			})
		}
	}, "count by formula", "rank by formula")
}
