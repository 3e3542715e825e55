package db_test

import (
	"context"
	"errors"
	"maps"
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

var tabbed = db.Layout{Separator: "\t", Close: "\n"}

// fedRows is a stream for a graph. Some of its rows are followed by an expiry.
type fedRows struct {
	graph   *db.Graph
	rows    []db.Edge
	expires map[int]time.Time
}

// run hands each row to what start returns, in a transaction that is rolled back. It returns the first refusal.
func (s *fedRows) run(t *testing.T, start func(*db.Tx, *db.Delivery) (add func(db.Edge) error, feed *db.Feed)) (db.FeedTotals, error) {
	t.Helper()
	tx := must1(s.graph.Begin(t.Context()))
	defer tx.Rollback()
	add, feed := start(tx, &db.Delivery{Repeats: db.RepeatsSkip})
	for i, e := range s.rows {
		if err := add(e); err != nil {
			return db.FeedTotals{}, err
		}
		if horizon, expires := s.expires[i]; expires {
			must1(tx.RemoveBefore(horizon))
		}
	}
	if feed == nil {
		return db.FeedTotals{}, nil
	}
	must(t, feed.Flush(t.Context()))
	return feed.Totals(), nil
}

// check holds both kinds of feed to a search for one row at a time, which other tests hold to brute force. It returns the cycles of each row.
func (s *fedRows) check(t *testing.T, q query.Query) (closed [][][]string) {
	t.Helper()
	var want, got strings.Builder
	var total uint64
	_, refusal := s.run(t, func(tx *db.Tx, d *db.Delivery) (func(db.Edge) error, *db.Feed) {
		return func(e db.Edge) error {
			found, err := d.AddAndFind(t.Context(), tx, e, q)
			if err == nil {
				closed = append(closed, collect(t, found))
				for _, names := range closed[len(closed)-1] {
					want.WriteString(strings.Join(names, "\t") + "\n")
					total++
				}
			}
			return err
		}, nil
	})
	if refusal != nil {
		wantError(t, refusal, query.ErrInvalid)
		return nil
	}
	written, err := s.run(t, func(tx *db.Tx, d *db.Delivery) (func(db.Edge) error, *db.Feed) {
		feed := d.WriteClosed(tx, &got, q, tabbed)
		return feed.Add, feed
	})
	if err != nil || got.String() != want.String() || written.Cycles != total {
		t.Fatalf("%+v\n%+v\nwrote %+v, %v\n%q, want\n%q", s, q, written, err, got.String(), want.String())
	}
	rows := 0
	counted, err := s.run(t, func(tx *db.Tx, d *db.Delivery) (func(db.Edge) error, *db.Feed) {
		feed := d.CountClosed(tx, q, func(f *db.Feature) error {
			byLength := maps.Collect(slices.All(f.ByLength))
			maps.DeleteFunc(byLength, func(_ int, n uint64) bool { return n == 0 })
			e, want := s.rows[rows], closed[rows]
			if rows++; f.Row != int64(rows) || f.From != e.From || f.Key != e.Key || f.Cycles != uint64(len(want)) || !maps.Equal(byLength, lengthsOf(want)) {
				t.Fatalf("%+v\n%+v\nrow %d is %+v, want %q", s, q, rows, f, want)
			}
			return nil
		})
		return feed.Add, feed
	})
	if err != nil || rows != len(s.rows) || counted != written {
		t.Fatalf("%+v\n%+v\ncounted %d rows, %+v, %v; want %+v", s, q, rows, counted, err, written)
	}
	return closed
}

func TestAFeedClosesWhatBruteForceFindsAtEveryK(t *testing.T) {
	d := closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))
	for seed := range uint64(realdata.Effort(30, 1000)) {
		rng := rand.New(rand.NewPCG(seed, 43))
		m := randomModel(rng)
		m.undirected, m.edges = seed%2 == 0, m.edges[:min(len(m.edges), 16)]
		q, old := m.randomQuery(rng), rng.IntN(len(m.edges))/2
		upTo := func(end int) model { return model{edges: m.edges[:end], undirected: m.undirected} }
		s := fedRows{graph: upTo(old).load(t, d), rows: m.edges[old:]}
		for k := max(1, q.MinLength); k <= 9; k++ {
			q.MaxLength = k
			for i, closed := range s.check(t, q) {
				before := upTo(old + i).cycles(q)
				want := slices.DeleteFunc(upTo(old+i+1).cycles(q), func(c []string) bool {
					return slices.ContainsFunc(before, func(other []string) bool { return slices.Equal(c, other) })
				})
				if !sameCycles(sortedCycles(closed), want) {
					t.Fatalf("%+v\n%+v\nedge %d closed %q, want %q", m, q, old+i, closed, want)
				}
			}
		}
	}
}

func TestAFeedKeepsToAllRulesAmongRemovals(t *testing.T) {
	databases, found := []*db.DB{openMemory(t), closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))}, 0
	for seed := range uint64(realdata.Effort(60, 3000)) {
		rng := rand.New(rand.NewPCG(seed, 44))
		m := randomModel(rng)
		m.edges, m.vertices = slices.Concat(m.edges, m.edges[:len(m.edges)/2]), map[string]map[string]string{}
		rng.Shuffle(len(m.edges), func(i, j int) { m.edges[i], m.edges[j] = m.edges[j], m.edges[i] })
		s, all := fedRows{expires: map[int]time.Time{}}, m
		for i, e := range m.edges {
			m.edges[i] = withAttributes(rng, e)
			m.vertices[e.From] = randomProperties(rng)
			if seed%3 == 0 {
				m.edges[i].Key = strconv.Itoa(min(i, rng.IntN(2*len(m.edges))))
			}
			if rng.IntN(12) == 0 {
				s.expires[i] = time.Unix(rng.Int64N(4), 0)
			}
		}
		m.edges, s.rows = m.edges[:len(m.edges)/4], m.edges[len(m.edges)/4:]
		s.graph = m.load(t, databases[seed%2])
		for range 8 {
			q := all.randomQuery(rng)
			q.MaxLength = max(q.MinLength, min(q.MaxLength, 6))
			for _, more := range []func(*rand.Rand, query.Query) query.Query{withRules, withPropertyRules, withTotals} {
				if rng.IntN(3) == 0 {
					q = more(rng, q)
				}
			}
			q.Show, q.Sort, q.Limit = nil, rng.IntN(10) == 0, rng.Int64N(3)*int64(rng.IntN(4)/3)
			if rng.IntN(4) == 0 {
				q.MinAmount = new(0.1)
			}
			found += len(slices.Concat(s.check(t, q)...))
		}
	}
	if found < 500 {
		t.Errorf("the rows closed only %d cycles", found)
	}
}

func TestRowsThatWaitAreReportedBeforeTheCommit(t *testing.T) {
	g, q, failure := model{}.load(t, openMemory(t)), query.Query{MaxLength: 3}, errors.New("full")
	feedRing := func(write onWrite) (*db.Tx, *db.Feed) {
		tx := must1(g.Begin(t.Context()))
		feed := new(db.Delivery).WriteClosed(tx, write, q, tabbed)
		must(t, feed.Add(db.Edge{From: "a", To: "b"}))
		must(t, feed.Add(db.Edge{From: "b", To: "a"}))
		return tx, feed
	}
	tx, _ := feedRing(func() error { return failure })
	wantError(t, errorOf(tx.Commit()), failure)

	tx, feed := feedRing(func() error { return failure })
	wantError(t, feed.Flush(t.Context()), failure)
	wantError(t, errorOf(tx.Commit()), failure)
	if edges := must1(g.Info()).Edges; edges != 0 {
		t.Fatalf("%d edges are stored whose cycles were not written", edges)
	}

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	tx, feed = feedRing(func() error { return nil })
	wantError(t, feed.Flush(ended), context.Canceled)
	if added := must1(tx.Commit()).EdgesAdded; added != 2 {
		t.Errorf("after a search that was given up, %d edges were added", added)
	}
}
