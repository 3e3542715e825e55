package db_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func valueOf(amount string) float64 {
	x, _ := strconv.ParseFloat(amount, 64)
	return x
}

// matches reports whether an edge has all that a pattern gives.
func (m model) matches(e, pattern db.Edge) bool {
	for name, value := range pattern.Properties {
		if e.Properties[name] != value {
			return false
		}
	}
	joins := (e.From == pattern.From && e.To == pattern.To) || (m.undirected && e.From == pattern.To && e.To == pattern.From)
	return joins && (pattern.Time.IsZero() || e.Time.Equal(pattern.Time)) && (pattern.Label == "" || e.Label == pattern.Label) &&
		(pattern.Amount == "" || (e.Amount != "" && valueOf(e.Amount) == valueOf(pattern.Amount)))
}

func (m model) same(a, b db.Edge) bool { return m.matches(a, b) && m.matches(b, a) }

// likelyTwin draws from so few values that many edges are the same, or differ in one thing.
func likelyTwin(rng *rand.Rand) db.Edge {
	e := db.Edge{From: fmt.Sprint(rng.IntN(2)), To: fmt.Sprint(rng.IntN(3)), Amount: []string{"", "12", "12.0", "50000"}[rng.IntN(4)]}
	if rng.IntN(4) > 0 {
		e.Time = time.Unix(rng.Int64N(2), 0).UTC()
	}
	if rng.IntN(6) == 0 {
		e.Label = "cash"
	}
	if rng.IntN(6) == 0 {
		e.Properties = map[string]string{"coin": "yen"}
	}
	return e
}

// ledgerTrial is a graph with tiny thresholds, beside a model of it.
type ledgerTrial struct {
	*testing.T
	model
	rng   *rand.Rand
	files vfs.FS
	db    *db.DB
	graph *db.Graph
}

func forEachLedger(t *testing.T, run func(*ledgerTrial)) {
	for seed := range uint64(realdata.Effort(12, 150)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			l := &ledgerTrial{T: t, rng: rand.New(rand.NewPCG(seed, 38)), files: vfs.NewMem(), model: model{undirected: seed%3 == 0}}
			l.db = must1(db.OpenOn(l.files, false))
			defer func() { must(t, l.db.Close()) }()
			run(l)
		})
	}
}

func (l *ledgerTrial) loadRows(rows []db.Edge) (counts db.RowCounts) {
	source := db.NewSource(sequence(rows), db.Schema{Undirected: l.undirected, Columns: attributeColumns})
	l.graph = must1(l.db.LoadFrom(l.Context(), "g", source, &db.LoadOptions{Counted: func(c db.RowCounts) { counts = c }}))
	return counts
}

// disturb does something that must change no edge, and compares the graph with the model.
func (l *ledgerTrial) disturb() {
	switch l.rng.IntN(6) {
	case 0:
		must(l, l.db.Close())
		l.db = must1(db.OpenOn(l.files, false))
		l.graph = must1(l.db.Graph("g"))
	case 1:
		must(l, l.graph.Optimize(l.Context(), 0))
	}
	must(l, l.db.Check(l.Context()))
	lines := func(edges []db.Edge) (lines []string) {
		for _, e := range edges {
			lines = append(lines, fmt.Sprint(e))
		}
		return slices.Sorted(slices.Values(lines))
	}
	var stored []db.Edge
	for e, err := range l.graph.Edges(l.Context()) {
		must(l, err)
		stored = append(stored, e)
	}
	if got, want := lines(stored), lines(l.edges); !slices.Equal(got, want) {
		l.Fatalf("the graph has %q too many and lacks %q", without(got, want), without(want, got))
	}
}

func (l *ledgerTrial) removeLike(tx *db.Tx, pattern db.Edge, doomed func(db.Edge) bool) {
	before := len(l.edges)
	l.edges = slices.DeleteFunc(l.edges, doomed)
	if removed, err := tx.Remove(pattern); removed != before-len(l.edges) || (err != nil && !errors.Is(err, db.ErrNoVertex)) {
		l.Fatalf("%v removed %d of %d: %v", pattern, removed, before-len(l.edges), err)
	}
}

// keyedRows returns random rows, and enters them in the model.
func (l *ledgerTrial) keyedRows(n, keys int) (rows []db.Edge, counts db.RowCounts) {
	for range n {
		e := likelyTwin(l.rng)
		e.Key = fmt.Sprint("k", l.rng.IntN(keys))
		at := slices.IndexFunc(l.edges, func(old db.Edge) bool { return old.Key == e.Key })
		if at >= 0 && l.rng.IntN(3) == 0 {
			e = l.edges[at]
		}
		switch rows = append(rows, e); {
		case at < 0:
			l.edges = append(l.edges, e)
			counts.New++
		case l.same(e, l.edges[at]):
			counts.Unchanged++
		default:
			l.edges[at] = e
			counts.Replaced++
		}
	}
	return rows, counts
}

func TestAGraphHoldsOneEdgeForEachKey(t *testing.T) {
	forEachLedger(t, func(l *ledgerTrial) {
		keys := []int{5, 60, 900}[l.rng.IntN(3)]
		if rows, want := l.keyedRows(1+l.rng.IntN(2*keys), keys); l.loadRows(rows) != want {
			l.Fatalf("the load does not count %+v", want)
		}
		for range 15 {
			l.disturb()
			tx := must1(l.graph.Begin(l.Context()))
			before := slices.Clone(l.edges)
			rows, want := l.keyedRows(l.rng.IntN(1+l.rng.IntN(80)), keys)
			for _, e := range rows {
				must(l, tx.Add(e))
			}
			key := fmt.Sprint("k", l.rng.IntN(keys))
			l.removeLike(tx, db.Edge{From: "no", To: "matter", Key: key}, func(e db.Edge) bool { return e.Key == key })
			if horizon := time.Unix(l.rng.Int64N(2), 0); l.rng.IntN(4) == 0 {
				must1(tx.RemoveBefore(horizon))
				l.edges = slices.DeleteFunc(l.edges, func(e db.Edge) bool { return !e.Time.IsZero() && e.Time.Before(horizon) })
			}
			if l.rng.IntN(5) == 0 {
				tx.Rollback()
				l.edges = before
			} else if got := must1(tx.Commit()).Rows; got != want {
				l.Fatalf("the rows were %+v, want %+v", got, want)
			}
		}
		l.disturb()
	})
}

func TestRepeatsGoByNumber(t *testing.T) {
	forEachLedger(t, func(l *ledgerTrial) {
		l.edges = []db.Edge{{From: "0", To: "1", Amount: "12", Label: "cash", Properties: map[string]string{"coin": "yen"}}}
		l.loadRows(l.edges)
		for range 12 {
			d := &db.Delivery{Repeats: db.RepeatsSkip, Streamed: l.rng.IntN(2) == 0}
			unmatched := slices.Clone(l.edges)
			for commits := 1 + l.rng.IntN(3); commits > 0; commits-- {
				tx := must1(l.graph.Begin(l.Context()))
				var want db.RowCounts
				for range l.rng.IntN(60) {
					e := likelyTwin(l.rng)
					must(l, d.Add(tx, e))
					at := slices.IndexFunc(unmatched, func(old db.Edge) bool { return l.same(e, old) })
					if at >= 0 && (e.Amount != "" || !e.Time.IsZero()) {
						unmatched = slices.Delete(unmatched, at, at+1)
						want.Skipped++
					} else {
						l.edges = append(l.edges, e)
						want.New++
					}
				}
				if got := must1(tx.Commit()).Rows; got != want {
					l.Fatalf("the rows were %+v, want %+v", got, want)
				}
				if l.disturb(); !d.Streamed {
					break
				}
			}
			pattern := likelyTwin(l.rng)
			pattern.Properties = nil
			must(l, l.graph.Update(l.Context(), func(tx *db.Tx) error {
				l.removeLike(tx, pattern, func(e db.Edge) bool { return l.matches(e, pattern) })
				first := db.Edge{From: "kept", To: "always", Properties: map[string]string{"coin": "yen"}}
				l.edges = append(l.edges, first)
				return tx.Add(first)
			}))
		}
	})
}

func deliver(t *testing.T, g *db.Graph, d *db.Delivery, rows ...db.Edge) (db.RowCounts, error) {
	t.Helper()
	tx := must1(g.Begin(t.Context()))
	defer tx.Rollback()
	for _, e := range rows {
		if err := d.Add(tx, e); err != nil {
			return db.RowCounts{}, err
		}
	}
	return must1(tx.Commit()).Rows, nil
}

func TestWhatADeliveryDoesWithARepeat(t *testing.T) {
	row := db.Edge{From: "a", To: "b", Time: time.Unix(5, 0), Amount: "12", Label: "sent"}
	otherSide, widened := row, row
	otherSide.Label, otherSide.Booking, widened.Properties = "received", db.Credit, map[string]string{"new column": "x"}
	g := must1(openMemory(t).Load(t.Context(), "g", sequence([]db.Edge{row})))
	for i, c := range []struct {
		delivery db.Delivery
		rows     []db.Edge
		want     db.RowCounts
		err      error
	}{
		{rows: []db.Edge{row}, err: db.ErrRepeat},
		{rows: []db.Edge{widened}, err: db.ErrRepeat},
		{delivery: db.Delivery{Repeats: "ignore"}, rows: []db.Edge{row}, err: db.ErrInvalidInput},
		{rows: []db.Edge{otherSide}, want: db.RowCounts{Skipped: 1}},
		{delivery: db.Delivery{Repeats: db.RepeatsKeep}, rows: []db.Edge{row}, want: db.RowCounts{New: 1}},
		{rows: []db.Edge{row}, want: db.RowCounts{New: 1}},
		{delivery: db.Delivery{Repeats: db.RepeatsSkip}, rows: []db.Edge{row}, want: db.RowCounts{Skipped: 1}},
		{rows: []db.Edge{row, row, row, row, row}, want: db.RowCounts{Skipped: 3, New: 2}},
	} {
		if got, err := deliver(t, g, &c.delivery, c.rows...); got != c.want || !errors.Is(err, c.err) {
			t.Errorf("delivery %d: %+v, %v; want %+v, %v", i, got, err, c.want, c.err)
		}
	}
	d := new(db.Delivery)
	must1(deliver(t, g, d, row))
	_, err := deliver(t, g, d, row)
	wantError(t, err, db.ErrInvalidInput)
}

func TestKeysAreForAllEdgesOrNone(t *testing.T) {
	d := openMemory(t)
	plain, keyed := db.Edge{From: "a", To: "b"}, db.Edge{From: "a", To: "b", Key: "1"}
	for _, rows := range [][]db.Edge{{plain, keyed}, {keyed, plain}} {
		_, err := d.Load(t.Context(), "mixed", sequence(rows))
		wantError(t, err, db.ErrInvalidInput)
		g := must1(d.LoadFrom(t.Context(), "g", db.NewSource(sequence(rows[:1]), db.Schema{}), &db.LoadOptions{Replace: true}))
		wantError(t, g.Update(t.Context(), func(tx *db.Tx) error { return tx.Add(rows[1]) }), db.ErrInvalidInput)
	}
}

func TestAGraphKeyedByItsEndsKeepsTheLatestQuote(t *testing.T) {
	for _, undirected := range []bool{false, true} {
		schema := db.Schema{Undirected: undirected, Columns: map[string]string{"key": db.KeyOfEnds}}
		g := must1(openMemory(t).LoadFrom(t.Context(), "g", db.NewSource(nil, schema), nil))
		must1(deliver(t, g, new(db.Delivery), db.Edge{From: "a+b", To: "c", Amount: "1"}, db.Edge{From: "a", To: "b+c", Amount: "2"},
			db.Edge{From: "a+b", To: "c", Amount: "3"}, db.Edge{From: "c", To: "a+b", Amount: "4"}))
		got, want := map[string]string{}, map[string]string{`"a+b"+c`: "3", `a+"b+c"`: "2", `c+"a+b"`: "4"}
		if undirected {
			want = map[string]string{`"a+b"+c`: "4", `a+"b+c"`: "2"}
		}
		for e, err := range g.Edges(t.Context()) {
			must(t, err)
			got[e.Key] = e.Amount
		}
		if !maps.Equal(got, want) {
			t.Errorf("undirected %v: %v, want %v", undirected, got, want)
		}
	}
}

// So many keys fill several bins, pages of the filter and sections, and do not fit the memory.
func TestManyKeys(t *testing.T) {
	const keys = 70_000
	row := func(i, amount int) db.Edge {
		return db.Edge{From: strconv.Itoa(i % 1000), To: strconv.Itoa(i % 997), Amount: strconv.Itoa(amount), Key: strconv.Itoa(i)}
	}
	var rows, later []db.Edge
	for i := range keys {
		rows = append(rows, row(i, 1))
		if i%7 == 0 {
			rows, later = append(rows, row(i/2, 2)), append(later, row(i+keys/2, 2))
		}
	}
	d := must1(db.Open(t.TempDir(), nil))
	defer func() { must(t, d.Close()) }()
	g := must1(d.LoadFrom(t.Context(), "g", db.NewSource(sequence(rows), db.Schema{}), &db.LoadOptions{Memory: 1 << 20}))
	for _, want := range []db.RowCounts{{New: keys / 14, Replaced: keys / 14}, {Unchanged: keys / 7}} {
		if got := must1(deliver(t, g, new(db.Delivery), later...)); got != want {
			t.Errorf("%+v, want %+v", got, want)
		}
	}
	must(t, d.Check(t.Context()))
}

// Equal transfers are booked on both sides, in any order and over several nights, of which some are delivered twice.
func TestEachTransferOfStatementsIsOneEdge(t *testing.T) {
	forEachLedger(t, func(l *ledgerTrial) {
		l.loadRows(nil)
		keyed, transfers := l.rng.IntN(2) == 0, 1+l.rng.IntN(25)
		var rows []db.Edge
		for i := range transfers {
			for _, side := range []db.Booking{db.Debit, db.Credit} {
				e := db.Edge{From: "a", To: "b", Time: time.Unix(0, 0), Amount: fmt.Sprint(1 + i%2), Label: string(side), Booking: side}
				if keyed {
					e.Key = fmt.Sprint(side, i)
				}
				if side == db.Debit || l.rng.IntN(4) > 0 {
					rows = append(rows, e)
				}
			}
		}
		l.rng.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
		// A night's rows hold those of all nights before, as a statement of the year so far does.
		for end := 0; end < len(rows); {
			end = min(len(rows), end+1+l.rng.IntN(12))
			for range 1 + l.rng.IntN(2) {
				must1(deliver(l.T, l.graph, &db.Delivery{Repeats: db.RepeatsSkip}, rows[:end]...))
			}
		}
		if edges := must1(l.graph.Info()).Edges; edges != int64(transfers) {
			l.Fatalf("keyed %v: %d edges for %d transfers", keyed, edges, transfers)
		}
	})
}

func TestALaterBookingOfTheSameSideIsNoOtherSide(t *testing.T) {
	booking := func(key string, side db.Booking) db.Edge {
		return db.Edge{From: "a", To: "b", Time: time.Unix(0, 0), Amount: "12", Label: string(side), Key: key, Booking: side}
	}
	g := must1(openMemory(t).Load(t.Context(), "g", sequence([]db.Edge{booking("T1", db.Debit)})))
	got := must1(deliver(t, g, new(db.Delivery), booking("T1", db.Credit), booking("T2", db.Debit), booking("T2", db.Credit)))
	if want := (db.RowCounts{New: 1, Skipped: 2}); got != want {
		t.Errorf("%+v, want %+v", got, want)
	}
	g = must1(openMemory(t).Load(t.Context(), "g", sequence([]db.Edge{booking("", db.Debit)})))
	_, err := deliver(t, g, new(db.Delivery), booking("", db.Debit))
	wantError(t, err, db.ErrRepeat)
}
