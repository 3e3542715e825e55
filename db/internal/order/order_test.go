package order_test

import (
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/order"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func TestTheShortestPathIsTheFirstOfAll(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 150), func(tr *trial.Trial) {
		queries := tr.SomeQueries()
		for range len(queries) {
			queries = append(queries, query.Query{Chronological: true, AllowTies: tr.OneIn(2)}, query.Query{Window: tr.SomeWindow(), Chronological: tr.OneIn(2)})
		}
		for _, q := range queries {
			q = tr.WithEnds(q, false)
			q.MaxLength, q.Lowest = query.Unbounded, query.Length
			answer := tr.Answer(&q)
			inOrder := tr.List(q)
			tr.Expect("list", q, slices.Sorted(slices.Values(inOrder)), trial.TextsOf(trial.OfLengths(answer, &q)))
			q.Limit = 1
			tr.AtEveryK(q, answer, func(tr *trial.Trial, q query.Query, all []trial.Cycle) {
				texts := trial.TextsOf(all)
				want := slices.DeleteFunc(slices.Clone(inOrder), func(text string) bool { return !slices.Contains(texts, text) })
				tr.Expect("first", q, tr.List(q), want[:min(1, len(want))])
			})
		}
	}, "shortest path by breadth-first search")
}

func TestALongerWayOnCanGiveALaterDeadline(t *testing.T) {
	trial.Each(t, 2, func(tr *trial.Trial) {
		tr.SetEdges("bz1 ab2 bc3 cz4")
		q := tr.Parse("-k all --from a --to z --chronological --distinct --lowest length --limit 1")
		tr.Expect("first", q, tr.List(q), []string{"a b c z"})
	}, "shortest path by breadth-first search")
}

// checkTheFirst compares the cycles under a limit with the first of all.
func checkTheFirst(tr *trial.Trial, q query.Query, limit int64) {
	keysOf := func(q query.Query) (keys []string) {
		tr.Run(q, plan.ToList, func(r *engine.Run) {
			tr.Must(order.Each(tr.Context(), r, uint64(q.Limit), func(_ index.Cycle, record []byte) bool {
				keys = append(keys, fmt.Sprintf("%x", record))
				return len(keys) != int(q.Limit)
			}))
		})
		return keys
	}
	all := keysOf(q)
	tr.Expect("whether all are in order", q, slices.IsSorted(all), true)
	q.Limit = limit
	tr.Expect("the first", q, keysOf(q), all[:min(len(all), int(limit))])
}

func withSomeMeasure(tr *trial.Trial, q query.Query) query.Query {
	measures := []query.Measure{query.Sum, query.Product, query.MinAmount, query.Span, query.Length}
	*[]*query.Measure{&q.Highest, &q.Lowest}[tr.Rand.IntN(2)] = measures[tr.Rand.IntN(len(measures))]
	return q
}

func TestTheBestAreTheFirstOfAllAtEveryK(t *testing.T) {
	trial.Each(t, realdata.Effort(18, 200), func(tr *trial.Trial) {
		queries := [](func(*trial.Trial) []query.Query){trial.Searches, trial.Novelties, trial.Paths}[tr.Seed/3%3](tr)
		for _, q := range queries {
			q = withSomeMeasure(tr, q)
			tr.AtEveryK(q, tr.Answer(&q), func(tr *trial.Trial, q query.Query, want []trial.Cycle) {
				if q.MaxLength == query.Unbounded {
					trial.CheckList(tr, q, want)
				}
				checkTheFirst(tr, q, 1+tr.Rand.Int64N(4))
			})
		}
	}, "keep the best", "slices of time", "search around them", "keep the cycles that use one")
}

// Few vertices, times and amounts make many ties, within a ring and among rings.
func TestTheBestAmongManyTiesAreTheFirstOfAll(t *testing.T) {
	trial.Each(t, realdata.Effort(20, 600), func(tr *trial.Trial) {
		rng, n := tr.Rand, 3+tr.Rand.IntN(3)
		tr.Undirected, tr.Edges = tr.Seed%4 == 3, nil
		for i := range 30 + rng.IntN(20*(tr.Seed%2)+1) {
			tr.Edges = append(tr.Edges, tr.NewEdge(strconv.Itoa(i%n), strconv.Itoa((i+1+rng.IntN(9)/8)%n), rng.Int64N(9)))
		}
		tr.Load("g", tr.Edges)
		for range 6 {
			q := withSomeMeasure(tr, query.Query{MaxLength: []int{4, query.Unbounded}[rng.IntN(2)], MinLength: rng.IntN(4), Chronological: tr.OneIn(3), PerEdge: true})
			q.AllowTies = q.Chronological && tr.OneIn(2)
			if tr.OneIn(4) {
				q.Ratio = &query.Ratio{Low: 0.6, High: 3}
			}
			if tr.OneIn(4) {
				q.Window = new(6 * time.Second)
			}
			if tr.OneIn(4) {
				q.Through = []string{"1"}
			}
			tr.Thresholds.Ties = []int{0, 1, 3, 1000}[rng.IntN(4)]
			checkTheFirst(tr, q, 1+rng.Int64N(20))
		}
	})
}

func TestATieThatIsFoundLaterCanWin(t *testing.T) {
	trial.Each(t, 1, func(tr *trial.Trial) {
		for _, c := range []struct{ edges, amounts, rules string }{
			{"ab1 ab2 ab3 bc4 bc5 ca6 ca7 ca8", "12912000", "--sum 0:3"},         // on the same ring, with an earlier first edge
			{"cz1 zb2 bc3 az4 zd5 da6", "111111", "--chronological --through z"}, // on a ring that is not written from that vertex
		} {
			tr.SetEdges(c.edges)
			for i, digit := range c.amounts {
				tr.Edges[i].Amount = int64(digit - '0')
			}
			tr.Load("g", tr.Edges)
			checkTheFirst(tr, tr.Parse("-k 3 --highest sum --threads 1 "+c.rules), 1)
		}
	})
}
