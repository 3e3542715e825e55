package db_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/internal/families"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func parseQuery(tb testing.TB, text string) query.Query {
	tb.Helper()
	q, err := query.ParseText(text, time.Second)
	must(tb, err)
	return q
}

func timed(edges []db.Edge) []db.Edge { return families.With(edges, 5, 8) }

// hardCases have few cycles, and astronomically many paths for a search that does not see why.
var hardCases = []struct {
	name       string
	edges      []db.Edge
	undirected bool
	query      string
	cycles     int
}{
	{"trap", families.Trap(150), false, "-k 13 --through s", 1},
	{"trap, short", families.Trap(150), false, "-k 7 --through s", 1},
	{"trap, by an edge", families.Trap(60), false, "-k 40 --through-edge s,gate", 1},
	{"trap, undirected", families.Trap(60), true, "-k 13 --through s", 1},
	{"trap, from inside", families.Trap(60), false, "-k 13 --through 0 --through s", 0},
	{"trap with a way round", append(families.Trap(60), parseEdges("s>x x>gate gate>y y>s")...), false, "-k 13 --through s", 4},
	{"trap with a way in", append(families.Trap(60), parseEdges("0>x x>y y>z z>w w>v v>u u>t t>q q>p p>o o>n n>s")...), false, "-k 13 --through s", 1},
	{"diamonds, too long", families.Diamonds(30), false, "-k 60", 0},
	{"ring beside a complete graph", append(families.Complete(12), families.Ring(30)...), false, "-k 30 --min-length 20", 1},
	{"the same, undirected", append(families.Complete(14), families.Ring(30)...), true, "-k 30 --min-length 20", 1},
	{"ring tied to a complete graph", slices.Concat(families.Complete(14), families.Ring(30), parseEdges("0>r0 r0>0")), false, "-k 30 --min-length 20", 1},
	{"the same, through it", slices.Concat(families.Complete(14), families.Ring(30), parseEdges("0>r0 r0>0")), false, "-k 30 --min-length 15 --through 0", 0},
	{"late, by the window", families.Late(40), false, "-k 12 --through s --window 6", 0},
	{"late, by the ratio", families.Late(40), false, "-k 12 --through s --ratio 0.5:2", 0},
	{"late, with ties", families.Late(40), false, "-k 12 --through s --chronological --allow-ties --distinct", 0},
	{"two timed components", timed(append(families.Complete(14), parseEdges("x>y y>x")...)), false, "-k 12 --through 0 --through x --window 5", 0},
	{"timed trap", timed(families.Trap(60)), false, "-k 13 --through s --window 5", 1},
	{"timed trap, with ties", timed(families.Trap(60)), false, "-k 13 --through s --chronological --allow-ties", 1},
	{"trap under a ratio", timed(families.Trap(60)), false, "-k 13 --through s --ratio 1:1 --distinct", 1},
	{"timed diamonds", timed(families.Diamonds(30)), false, "-k 60 --ratio 1:1 --window 1", 0},
	{"level times", timed(families.Complete(40)), false, "-k 12 --chronological", 0},
	{"falling amounts", timed(families.Complete(40)), false, "-k 7 --ratio 0.1:0.9", 0},
	{"timed ring beside a complete graph", timed(append(families.Complete(12), families.Ring(30)...)), false, "-k 30 --min-length 20 --window 5", 1},
	{"trap through one of a set", families.Trap(60), false, `-k 13 --through-where "name in ['s', 'none']"`, 1},
	{"two components through sets", append(families.Complete(14), families.Ring(3)...), false, `-k 20 --through-where "name < 2" --through-where "name startsWith 'r'"`, 0},
	{"two components through sets, per edge", append(families.Complete(14), families.Ring(3)...), false, `-k 20 --through 0 --through-where "name startsWith 'r'" --per-edge`, 0},
	{"a complete graph merged", families.Complete(40), false, `-k all --merge-by "name % 2"`, 1},
	{"chordless trap", families.Trap(60), false, "-k 13 --through s --chordless", 1},
	{"chordless complete graph", families.Complete(60), false, "-k all --min-length 3 --chordless", 0},
	{"sums out of reach", timed(families.Complete(40)), false, "-k 12 --sum 1e9:", 0},
	{"negative products", timed(families.Complete(40)), false, "-k 12 --product :-1", 0},
	{"sums out of reach, at any length", timed(families.Diamonds(40)), false, "-k all --sum 2000:", 0},
	{"negative products, at any length", timed(families.Diamonds(40)), false, "-k all --product :-1", 0},
	{"a crowded ring under a ratio", families.Parallel(5, 1000), false, "-k 5 --ratio 0.5:2 --distinct", 1},
	{"a crowded ring under a sum", families.Parallel(7, 100), false, "-k 7 --sum 3500: --distinct", 1},
	{"a long relay", families.Relay(20_000), false, "-k all --window 200000", 1},
	{"best of a trap", timed(families.Trap(60)), false, "-k 13 --through s --highest sum", 1},
	{"two components", append(families.Complete(14), families.Ring(3)...), false, "-k 20 --through 0 --through r0", 0},
	{"two components and a bridge", slices.Concat(families.Complete(14), families.Ring(3), parseEdges("1>r1 r1>1")), false, "-k 20 --through 0 --through r0", 0},
}

// The deadline only turns a search that would never end into a failure.
func TestEveryCommandEndsOnTheHardFamilies(t *testing.T) {
	for i, c := range hardCases {
		if i%realdata.Effort(4, 1) != 0 {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			g, q := model{edges: c.edges, undirected: c.undirected}.load(t, openMemory(t)), parseQuery(t, c.query)
			listed := collect(t, g.Cycles(ctx, q))
			counts := must1(g.Count(ctx, q))
			if len(listed) != c.cycles || counts.Total().Int64() != int64(c.cycles) {
				t.Errorf("listed %d and counted %v, want %d", len(listed), counts, c.cycles)
			}
			for _, edges := range []bool{false, true} {
				if scores := must1(g.Top(ctx, q, query.Ranking{N: 1, Edges: edges})); len(scores) != min(1, c.cycles) {
					t.Errorf("ranked %v", scores)
				}
			}
			if groups := must1(g.Groups(ctx, q, query.Grouping{Examples: true})); len(groups) != min(1, c.cycles) {
				t.Errorf("grouped %v", groups)
			}
			for i := 0; i < 2 && !q.Chordless; i++ {
				if cut := must1(g.Cut(ctx, q, query.Cutting{ByVertex: i == 1})); len(cut.Parts) < min(1, c.cycles) || len(cut.Parts) > c.cycles {
					t.Errorf("cut %v", cut)
				}
			}
			if n := float64(c.cycles); !q.IsPerEdge() && q.ThroughWhere == nil && !q.Chordless {
				if e := must1(g.Estimate(ctx, q, query.Sampling{Budget: time.Hour})); e.Total != (query.Interval{Value: n, Low: n, High: n}) {
					t.Errorf("estimated %v", e)
				}
			}
			q.Sort, q.Limit = true, 5
			if sorted := collect(t, g.Cycles(ctx, q)); len(sorted) != c.cycles {
				t.Errorf("sorted %v", sorted)
			}
		})
	}
}

func TestNoAnswerOrErrorDependsOnTheThreads(t *testing.T) {
	parallel := func(length int) *db.Graph {
		return model{edges: slices.Repeat(families.Ring(length), 10)}.load(t, openMemory(t))
	}
	fits, tooMany := parallel(19), parallel(20)
	for _, threads := range []int{1, 2, 32, 1024} {
		for _, text := range []string{"-k 20 --per-edge", "-k 20 --per-edge --memory 64KiB"} {
			q := parseQuery(t, text)
			q.Threads = threads
			if counts := must1(fits.Count(t.Context(), q)); counts.ByLength[19] != 1e19 {
				t.Errorf("%d threads: %v", threads, counts)
			}
			_, err := tooMany.Count(t.Context(), q)
			wantError(t, err, db.ErrTooLarge)
		}
		q := query.Query{MaxLength: 20, PerEdge: true, Threads: threads}
		if scores := must1(fits.Top(t.Context(), q, query.Ranking{N: 1})); scores[0].Total != 1e19 {
			t.Errorf("%d threads: %v", threads, scores)
		}
	}
}

func TestACursorContinuesItsOwnResultOrIsRefused(t *testing.T) {
	dir := t.TempDir()
	q := query.Query{MaxLength: 3, Limit: 5}
	var cursor string
	with := func(use func(g *db.Graph)) {
		d := must1(db.Open(dir, nil))
		g, err := d.Graph("g")
		if errors.Is(err, db.ErrNoGraph) {
			g = model{edges: completeGraph(6)}.load(t, d)
		}
		use(g)
		must(t, d.Close())
	}
	renew := func(g *db.Graph) {
		var err error
		_, cursor, err = g.Page(t.Context(), q, "")
		must(t, err)
	}
	expect := func(accepted bool, q query.Query) func(*db.Graph) {
		return func(g *db.Graph) {
			if _, _, err := g.Page(t.Context(), q, cursor); (err == nil) != accepted || (err != nil && !strings.Contains(err.Error(), "start again")) {
				t.Errorf("%s: accepted should be %v: %v", q.Text(0), accepted, err)
			}
		}
	}
	removeEdge := func(to int) func(*db.Graph) {
		return func(g *db.Graph) {
			must(t, g.Update(t.Context(), func(tx *db.Tx) error { _, err := tx.Remove(db.Edge{From: "0", To: fmt.Sprint(to)}); return err }))
		}
	}
	createIndex := func(g *db.Graph) { must(t, g.CreateIndex(t.Context(), "x", query.Query{MaxLength: 3}, nil)) }
	dropIndex := func(g *db.Graph) { must(t, g.DropIndex(t.Context(), "x")) }
	for _, step := range []func(*db.Graph){
		renew, expect(true, query.Query{MaxLength: 3, Limit: 9, Threads: 1}),
		expect(false, query.Query{MaxLength: 2, Limit: 5}), expect(false, query.Query{MaxLength: 3, Limit: 5, Sort: true}),
		removeEdge(1), expect(false, q),
		createIndex, renew, removeEdge(2), expect(true, q),
		dropIndex, createIndex, expect(false, q), // the new index has the old one's area
	} {
		with(step)
	}
}

func TestANewEdgeThatClosesNothingIsSoonKnownTo(t *testing.T) {
	edges := families.Late(40)
	at := slices.IndexFunc(edges, func(e db.Edge) bool { return e.From == "s" })
	added := edges[at]
	g := model{edges: slices.Delete(edges, at, at+1)}.load(t, openMemory(t))
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	tx := must1(g.Begin(ctx))
	defer tx.Rollback()
	must(t, tx.Add(added))
	for _, text := range []string{"-k 12 --window 6", "-k 12 --ratio 0.5:2", "-k all --window 6 --distinct"} {
		if made := collect(t, tx.Made(ctx, parseQuery(t, text))); len(made) > 0 {
			t.Errorf("%s: %v", text, made)
		}
	}
}
