package netting_test

import (
	"errors"
	"fmt"
	"strconv"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/netting"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/trial"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// account is a vertex in one book.
type account struct{ vertex, book string }

type step struct{ from, to account }

// canClearMore looks for a cycle that goes along more debts with something left than against debts with something cleared.
func canClearMore(left, cleared map[step]int) (hasMoved bool) {
	gain := map[account]int{}
	for range 2*len(left) + 1 {
		hasMoved = false
		for s := range left {
			if left[s] > 0 && gain[s.from]+1 > gain[s.to] {
				gain[s.to], hasMoved = gain[s.from]+1, true
			}
			if cleared[s] > 0 && gain[s.to]-1 > gain[s.from] {
				gain[s.from], hasMoved = gain[s.to]-1, true
			}
		}
	}
	return hasMoved
}

func TestNettingKeepsEveryBalanceAndClearsTheMost(t *testing.T) {
	trial.Each(t, realdata.Effort(60, 600), func(tr *trial.Trial) {
		tr.Undirected = false
		tr.Load("g", tr.Edges)
		q, avoided := query.Query{Same: []string{"", "label"}[tr.Seed%2]}, tr.SomeVertex()
		q.Avoid = []string{avoided}
		stepOf := func(from, to, label string) step {
			if q.Same == "" {
				label = ""
			}
			return step{account{from, label}, account{to, label}}
		}
		number := func(text string) int {
			n, err := strconv.Atoi(text)
			tr.Must(err)
			return n
		}
		owed, left, cleared, inRings := map[step]int{}, map[step]int{}, map[step]int{}, map[step]int{}
		for _, e := range tr.Edges {
			if e.From != avoided && e.To != avoided {
				owed[stepOf(e.From, e.To, e.Label)] += int(e.Amount)
			}
		}
		tr.Ask(q, func(request plan.Request) error {
			return netting.Net(tr.Context(), request, func(n *netting.Netting) error {
				addDebt := func(d netting.Debt) error {
					left[stepOf(d.From, d.To, d.Label)] += number(d.Left)
					cleared[stepOf(d.From, d.To, d.Label)] += number(d.Cleared)
					return nil
				}
				addRing := func(ring query.Flow) error {
					for i, v := range ring.Vertices {
						inRings[stepOf(v, ring.Vertices[(i+1)%len(ring.Vertices)], ring.Same)] += number(ring.Amount)
					}
					return nil
				}
				return errors.Join(n.EachDebt(tr.Context(), addDebt), n.EachRing(tr.Context(), addRing))
			})
		})
		for s, amount := range owed { // rings keep every balance
			tr.Expect(fmt.Sprint("what is owed and cleared on ", s), q, []int{left[s] + cleared[s], cleared[s]}, []int{amount, inRings[s]})
		}
		tr.Expect("the pairs, and whether more can be cleared", q, []any{len(left), canClearMore(left, cleared)}, []any{len(owed), false})
	})
}
