package tangle_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/tangle"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func checkGroups(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	var groups [][]string
	pairs := map[string]bool{}
	for _, c := range want {
		for _, pair := range tr.ItemsOf(c, true) {
			pairs[pair] = true
		}
		joined := slices.Clone(c.Vertices)
		groups = slices.DeleteFunc(groups, func(group []string) bool {
			meets := slices.ContainsFunc(group, func(v string) bool { return slices.Contains(c.Vertices, v) })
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
		tr.Ask(q, func(request plan.Request) error {
			found, err := tangle.Groups(tr.Context(), request, query.Grouping{Examples: withPairs, Pairs: withPairs})
			var got [][]string
			gotPairs := map[string]bool{}
			for _, g := range found {
				got = append(got, g.Vertices)
				isExample := func(c trial.Cycle) bool {
					return trial.RingText(&q, tr.Undirected, c.Vertices) == trial.RingText(&q, tr.Undirected, g.Example)
				}
				isShorter := func(c trial.Cycle) bool {
					return len(c.Vertices) < len(g.Example) && slices.Contains(g.Vertices, c.Vertices[0])
				}
				if withPairs && (!slices.ContainsFunc(want, isExample) || slices.ContainsFunc(want, isShorter)) {
					tr.Expect("example", q, g.Example, "a shortest ring")
				}
				for _, p := range g.Pairs {
					gotPairs[p.From+p.To] = true
				}
			}
			tr.Expect("groups", q, got, groups)
			if withPairs {
				tr.Expect("the groups' pairs", q, gotPairs, pairs)
			}
			return err
		})
	}
}

// checkCut wants a cut that meets every ring, each of whose items is the only one on some ring, and has its rings counted.
func checkCut(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	byVertex := tr.OneIn(2)
	tr.Ask(q, func(request plan.Request) error {
		cut, err := tangle.FindCut(tr.Context(), request, query.Cutting{ByVertex: byVertex})
		tr.Must(err)
		got, counted, isNeeded, isSeen := map[string]uint64{}, map[string]uint64{}, map[string]bool{}, map[string]bool{}
		for _, part := range cut.Parts {
			item := part.Vertex + part.Pair.From + part.Pair.To
			got[item], counted[item] = part.Rings, 0
		}
		for _, c := range want {
			met := slices.DeleteFunc(slices.Clone(tr.ItemsOf(c, !byVertex)), func(item string) bool { _, isCut := got[item]; return !isCut })
			tr.Expect("whether the cut meets "+c.Text, q, len(met) > 0, true)
			if len(met) == 1 {
				isNeeded[met[0]] = true
			}
			ring := trial.RingText(&q, tr.Undirected, c.Vertices)
			for i := 0; i < len(met) && !isSeen[ring] && (cut.CountedUpTo == 0 || len(c.Steps) <= cut.CountedUpTo); i++ {
				counted[met[i]]++
			}
			isSeen[ring] = true
		}
		tr.Expect("the rings of the cut", q, got, counted)
		tr.Expect("the items that are needed, and whether the bound holds", q, []any{len(isNeeded), cut.LowerBound <= len(got)}, []any{len(got), true})
		return nil
	})
}

func checkSummaries(tr *trial.Trial, q query.Query, want []trial.Cycle) {
	if q.Chordless || tr.OneIn(2) {
		checkGroups(tr, q, want)
	} else {
		checkCut(tr, q, want)
	}
}

func TestGroupsAndCutsOfQueriesMatchBruteForceAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 300), trial.Sweep(trial.Searches, checkSummaries), "slices of time", "local search", "whole graph")
	trial.Each(t, realdata.Effort(12, 200), trial.Sweep(trial.Novelties, checkSummaries), "search around them", "keep the cycles that use one")
}

// Two rings through the edge from c to a have both b and z, and each has only one of the pairs between them.
func TestARingWithBothEndsOfAPairNeedNotUseIt(t *testing.T) {
	trial.Each(t, 3, func(tr *trial.Trial) {
		tr.SetEdges("ca1 ab1 az1 bz1 zb1 bc1 zc1")
		q := tr.Parse("-k 4 --through-edge c,a")
		checkGroups(tr, q, trial.OfLengths(tr.Answer(&q), &q))
	})
}
