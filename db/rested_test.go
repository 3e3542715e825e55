package db_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// closedByLast returns by brute force what AddAndFind yields for the model's last edge.
func (m model) closedByLast(q query.Query) []string {
	before, last := m, m.edges[len(m.edges)-1]
	before.edges = m.edges[:len(m.edges)-1]
	if !q.Distinct || q.Window == nil {
		return without(m.answer(q), before.answer(q))
	}
	active := before.choicesWhere(q, func(edges []db.Edge) bool {
		latest := slices.MaxFunc(edges, func(a, b db.Edge) int { return a.Time.Compare(b.Time) })
		return latest.Time.Sub(last.Time).Abs() <= *q.Window
	})
	return without(slices.Compact(without(m.choices(q), before.choices(q))), active)
}

func TestARingThatHasRestedIsFoundAgain(t *testing.T) {
	revived := 0
	for seed := range uint64(realdata.Effort(60, 3000)) {
		rng := rand.New(rand.NewPCG(seed, 9))
		m, names := model{undirected: seed%3 == 0}, namesInOrder[:1+seed%5]
		q := withRules(rng, query.Query{MaxLength: 1 + int(seed/5%5)})
		q.Distinct, q.PerEdge, q.Until, q.Window = true, false, time.Time{}, new(time.Duration(rng.IntN(5))*time.Second)
		tx, err := m.load(t, openMemory(t)).Begin(t.Context())
		must(t, err)
		for i := range 16 {
			from := rng.IntN(len(names))
			to := []int{from + 1, from + 1, rng.IntN(len(names))}[rng.IntN(3)] % len(names)
			e := withAttributes(rng, db.Edge{From: names[from], To: names[to]})
			e.Time, e.Amount, e.Label = time.Unix(int64(i/2+rng.IntN(7)), 0), "0.2", "wire"
			had := m.answer(q)
			m.edges = append(m.edges, e)
			got, want := m.described(t, q, must1(tx.AddAndFind(tx.Context(), e, q))), m.closedByLast(q)
			if !slices.Equal(got, want) {
				t.Fatalf("%+v\n%+v\nclosed %q\nwant %q", m, q, got, want)
			}
			revived += len(got) - len(without(got, had))
		}
		tx.Rollback()
	}
	if revived < 50 {
		t.Errorf("only %d rings were found again", revived)
	}
}
