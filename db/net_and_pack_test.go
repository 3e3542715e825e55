package db_test

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func fraction(text string) *big.Rat {
	x, _ := new(big.Rat).SetString(text)
	return x
}

// ledgerOfSums adds up amounts by key.
type ledgerOfSums map[[3]string]*big.Rat

func (l ledgerOfSums) add(key [3]string, amount string, sign int64) {
	x := fraction(amount)
	l[key] = x.Add(x.Mul(x, big.NewRat(sign, 1)), cmp.Or(l[key], new(big.Rat)))
	if l[key].Sign() == 0 {
		delete(l, key)
	}
}

// canClearMore looks for a cycle that goes along more debts with something left than against debts with something cleared.
func canClearMore(debts []db.Debt, ends func(db.Debt) (from, to [3]string)) (hasMoved bool) {
	gain := map[[3]string]int{}
	for range 2*len(debts) + 1 {
		hasMoved = false
		for _, d := range debts {
			from, to := ends(d)
			if fraction(d.Left).Sign() > 0 && gain[from]+1 > gain[to] {
				gain[to], hasMoved = gain[from]+1, true
			}
			if fraction(d.Cleared).Sign() > 0 && gain[to]-1 > gain[from] {
				gain[from], hasMoved = gain[to]-1, true
			}
		}
	}
	return hasMoved
}

func TestNettingKeepsEveryBalanceAndClearsTheMost(t *testing.T) {
	clearedAny := 0
	eachRandomQuery(t, 300, 30, func(_ *rand.Rand, m model, g *db.Graph, given query.Query) {
		q := given.Only(query.KindEdge | query.KindMerge)
		q.Avoid, q.Same, q.MinAmount = given.Avoid, given.Same, cmp.Or(q.MinAmount, new(0.0))
		seen, inNames := m.seenBy(q)
		admitted := map[string]db.Edge{}
		for _, e := range seen.edges {
			if !slices.Contains(inNames.Avoid, e.From) && !slices.Contains(inNames.Avoid, e.To) {
				admitted[e.Properties["id"]] = e
			}
		}
		ends := func(d db.Debt) (from, to [3]string) {
			e := admitted[d.Properties["id"]]
			return [3]string{e.From, sameValue(q, e)}, [3]string{e.To, sameValue(q, e)}
		}
		err := g.Net(t.Context(), q, func(c *db.Clearing) error {
			debts, sums := itemsOf(t, c.Debts()), ledgerOfSums{}
			sums.add([3]string{2: "owed"}, c.Owed, -1)
			sums.add([3]string{2: "cleared"}, c.Cleared, -1)
			for _, d := range debts {
				from, to := ends(d)
				sums.add(from, d.Cleared, 1)
				sums.add(to, d.Cleared, -1)
				sums.add([3]string{from[0], to[0], "pair"}, d.Cleared, 1)
				sums.add([3]string{2: "owed"}, d.Amount, 1)
				sums.add([3]string{2: "cleared"}, d.Cleared, 1)
				isOlderAndLeft := func(other db.Debt) bool {
					otherFrom, otherTo := ends(other)
					return otherFrom == from && otherTo == to && other.Time.Before(d.Time) && fraction(other.Left).Sign() > 0
				}
				cleared, left := fraction(d.Cleared), fraction(d.Left)
				if min(cleared.Sign(), left.Sign()) < 0 || (cleared.Sign() > 0 && slices.ContainsFunc(debts, isOlderAndLeft)) ||
					left.Add(left, cleared).Cmp(fraction(d.Amount)) != 0 {
					return fmt.Errorf("the debt %+v among %+v", d, debts)
				}
			}
			for _, ring := range itemsOf(t, c.Rings()) {
				clearedAny++
				for i, v := range ring.Vertices {
					sums.add([3]string{v, ring.Vertices[(i+1)%len(ring.Vertices)], "pair"}, ring.Amount, -1)
				}
			}
			if len(debts) != len(admitted) || len(sums) > 0 || canClearMore(debts, ends) {
				return fmt.Errorf("%+v of %d debts; out of balance: %v", debts, len(admitted), sums)
			}
			return nil
		})
		if m.undirected != errors.Is(err, query.ErrInvalid) || (err != nil && !m.undirected) {
			t.Fatalf("%+v\n%s\n%v", m, q.Text(0), err)
		}
	})
	if clearedAny < 300 {
		t.Errorf("only %d rings", clearedAny)
	}
}

func TestVastDebtsAreRoundedDownAndSaySo(t *testing.T) {
	g := model{edges: []db.Edge{
		{From: "a", To: "b", Amount: "123456789012345678901234.5"}, {From: "b", To: "a", Amount: "1e30"}, {From: "a", To: "a", Amount: "1e-30"}, {From: "b", To: "c"},
	}}.load(t, openMemory(t))
	must(t, g.Net(t.Context(), query.Query{}, func(c *db.Clearing) error {
		const tail = "00000000000000000000000000001"
		if c.Owed != "1000000123456789012345678901234.5"+tail || c.Cleared != "246913578024000000000000.0"+tail || c.RoundedTo != "1000000000000" || c.Lacking != 1 {
			t.Errorf("%+v", c)
		}
		return nil
	}))
}

func TestExactSumsRefuseAnEndlessAmountByItsPlace(t *testing.T) {
	endless := "1." + strings.Repeat("7", 3_000_000)
	g := must1(openMemory(t).Load(t.Context(), "g", sequence([]db.Edge{{From: "a", To: "b", Amount: endless}, {From: "b", To: "a", Amount: "1"}})))
	for _, err := range []error{
		g.Net(t.Context(), query.Query{}, func(*db.Clearing) error { return nil }),
		errorOf(g.Pack(t.Context(), query.Query{MaxLength: 2}, query.Packing{ByAmount: true})),
	} {
		if wantError(t, err, query.ErrInvalid); !strings.Contains(err.Error(), `from "a" to "b"`) || len(err.Error()) > 300 {
			t.Errorf("%.400v", err)
		}
	}
}

func TestNettingAndPackingRefuseByName(t *testing.T) {
	g := model{edges: []db.Edge{{From: "a", To: "b", Amount: "-1"}}}.load(t, openMemory(t))
	net := func(q query.Query) error { return g.Net(t.Context(), q, func(*db.Clearing) error { return nil }) }
	for name, err := range map[string]error{
		"MaxLength": net(query.Query{MaxLength: 3}), "Chronological": net(query.Query{Chronological: true}), "negative": net(query.Query{}),
		"Limit":    errorOf(g.Pack(t.Context(), query.Query{MaxLength: 3, Limit: 1}, query.Packing{})),
		"Distinct": errorOf(g.Pack(t.Context(), query.Query{MaxLength: 3, Distinct: true}, query.Packing{ByEdge: true})),
	} {
		if !errors.Is(err, query.ErrInvalid) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestRoundTripsOfOneToken(t *testing.T) {
	const trips = 5000
	var edges []db.Edge
	for i := range 2 * trips {
		edges = append(edges, db.Edge{From: strconv.Itoa(i % 2), To: strconv.Itoa(1 - i%2), Time: time.Unix(int64(i), 0), Label: "token"})
	}
	g := model{edges: edges}.load(t, openMemory(t))
	packed := must1(g.Pack(t.Context(), parseQuery(t, "-k 4 --chronological --same label"), query.Packing{ByEdge: true}))
	if last := packed.Cycles[len(packed.Cycles)-1].Edges(); len(packed.Cycles) != trips || packed.Value != packed.UpperBound || last[0].Time.Unix() != 2*trips-2 {
		t.Errorf("%d cycles of value %s, at most %s; the last is %v", len(packed.Cycles), packed.Value, packed.UpperBound, last)
	}
}

func TestLittleEffortPacksMillionsOfChoices(t *testing.T) {
	const each = 200
	var edges []db.Edge
	for i := range 3 * each { // against the ring's direction, so that a cycle spans two rounds
		edges = append(edges, db.Edge{From: strconv.Itoa((i + 1) % 3), To: strconv.Itoa(i % 3), Time: time.Unix(int64(i), 0)})
	}
	g := model{edges: edges}.load(t, openMemory(t))
	packed := must1(g.Pack(t.Context(), parseQuery(t, "-k 3 --chronological"), query.Packing{ByEdge: true, Effort: 1}))
	if len(packed.Cycles) < each-2 || packed.UpperBound != strconv.Itoa(3*each) {
		t.Errorf("%d cycles of value %s, at most %s", len(packed.Cycles), packed.Value, packed.UpperBound)
	}
}
