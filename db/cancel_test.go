package db_test

import (
	"cmp"
	"context"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/internal/families"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// commands runs a query in each way that there is.
var commands = map[string]func(context.Context, *db.Graph, query.Query) error{
	"cycles": func(ctx context.Context, g *db.Graph, q query.Query) (failure error) {
		for _, failure = range g.Cycles(ctx, q) { //nolint:revive // only the last error counts
		}
		return failure
	},
	"lines": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return g.WriteCycles(ctx, io.Discard, q, db.Layout{})
	},
	"count": func(ctx context.Context, g *db.Graph, q query.Query) error { return errorOf(g.Count(ctx, q)) },
	"top": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return errorOf(g.Top(ctx, q, query.Ranking{N: 3, Edges: true}))
	},
	"groups": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return errorOf(g.Groups(ctx, q, query.Grouping{Examples: true, Pairs: true}))
	},
	"cut": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return errorOf(g.Cut(ctx, q, query.Cutting{}))
	},
	"pack": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return errorOf(g.Pack(ctx, q, query.Packing{ByEdge: q.Window != nil, ByAmount: q.Ratio != nil}))
	},
	"net": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return g.Net(ctx, q, func(*db.Clearing) error { return nil })
	},
	"index": func(ctx context.Context, g *db.Graph, q query.Query) error {
		return cmp.Or(g.CreateIndex(ctx, "x", q, nil), g.DropIndex(ctx, "x"))
	},
}

func errorOf[T any](_ T, err error) error { return err }

// lateness returns how long after its deadline a command ended, at best of a few tries: the machine may be busy.
func lateness(t *testing.T, run func(context.Context) error, deadline, allowed time.Duration) (late time.Duration) {
	t.Helper()
	for range 10 {
		ctx, cancel := context.WithTimeout(t.Context(), deadline)
		began := time.Now()
		err := run(ctx)
		late = time.Since(began) - deadline
		cancel()
		if errors.Is(err, db.ErrDamaged) {
			t.Error(err)
		}
		if late <= allowed {
			break
		}
	}
	return late
}

func TestEveryCommandEndsSoonAfterItIsCancelled(t *testing.T) {
	const allowed = 200 * time.Millisecond
	graphs := map[string][]db.Edge{
		"complete": families.Varied(families.Complete(30)), "diamonds": families.Varied(families.Diamonds(40)),
		"parallel": families.Parallel(7, 400), "trap": families.Varied(families.Trap(40)), "late": families.Late(30),
		"hub": families.Varied(families.Hub(3000)), "relay": families.Relay(5000),
	}
	rules := []string{
		"", "--per-edge", "--sort", "--chordless", "--min-length 9", "--chronological", "--chronological --allow-ties --distinct",
		"--window 500000", "--window 500000 --distinct", "--ratio 0.5:2", "--ratio 0.5:2 --distinct", "--ratio 0.2:5 --chronological",
		"--sum 3500:3600", "--sum 3500: --distinct", "--sum 3500: --product 1e18: --distinct", "--product 1e18:1e19", "--same label",
		"--highest sum --limit 1", "--lowest product --limit 1", "--highest span --limit 5", "--lowest min-amount --limit 1",
		"--highest sum --distinct", "--highest length --limit 1", "--baseline none", "--baseline none --sum 3500: --distinct",
		"--from FIRST", "--to FIRST --per-edge", "--from FIRST --chronological --sum 3500:", "--to FIRST --highest sum --limit 1",
		`--through-where "name endsWith '1'" --sum 3500:`, `--where "amount > 1" --merge-by name`,
	}
	rng := rand.New(rand.NewPCG(1, 12))
	for _, family := range slices.Sorted(maps.Keys(graphs)) {
		for _, undirected := range []bool{false, true} {
			d := openMemory(t)
			must1(d.Load(t.Context(), "none", nil))
			g := must1(d.LoadFrom(t.Context(), "g", db.NewSource(sequence(graphs[family]), db.Schema{Undirected: undirected}), nil))
			for _, rule := range rules {
				for _, name := range slices.Sorted(maps.Keys(commands)) {
					if rng.IntN(realdata.Effort(40, 1)) > 0 {
						continue
					}
					q, deadline := parseQuery(t, "-k all "+strings.Replace(rule, "FIRST", graphs[family][0].From, 1)), time.Duration(1+rng.IntN(30))*time.Millisecond
					if late := lateness(t, func(ctx context.Context) error { return commands[name](ctx, g, q) }, deadline, allowed); late > allowed {
						t.Errorf("%s %s on %s, undirected %v: ended %v late", name, rule, family, undirected, late)
					}
				}
			}
		}
	}
}

// Under the race detector every step that can be left behind runs on a goroutine of its own, however small the graph.
func TestACancelledCommandLeavesNothingThatDisturbsTheNext(t *testing.T) {
	const moments = 8
	sliced := closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false)))
	for d, rules := range map[*db.DB][]string{
		openMemory(t): {"-k 4", "-k 7 --avoid 1", "-k 4 --ratio 0.5:2", "-k 4 --chronological --window 100000"},
		sliced:        {"-k 4 --window 100000", "-k 5 --window 300000 --chronological"},
	} {
		g := model{edges: families.Varied(families.Complete(7))}.load(t, d)
		for _, rule := range rules {
			q := parseQuery(t, rule)
			want := must1(g.Count(t.Context(), q)).Total()
			for _, name := range []string{"count", "cycles", "top", "groups", "cut"} {
				began := time.Now()
				must(t, commands[name](t.Context(), g, q))
				whole := time.Since(began)
				for moment := range time.Duration(moments) {
					ctx, cancel := context.WithTimeout(t.Context(), whole*moment/moments)
					if err := commands[name](ctx, g, q); err != nil && !errors.Is(err, context.DeadlineExceeded) {
						t.Errorf("%s %s: %v", name, rule, err)
					}
					cancel()
				}
				if got := must1(g.Count(t.Context(), q)).Total(); got.Cmp(want) != 0 {
					t.Errorf("after %s %s: %v cycles, want %v", name, rule, got, want)
				}
			}
		}
	}
}

// The deadline only turns a search that would never end into a failure.
func TestTheBestOfAVastNumberIsFound(t *testing.T) {
	for _, edges := range [][]db.Edge{families.Parallel(5, 1000), families.Varied(families.Complete(14)), families.Varied(families.Diamonds(40))} {
		g := model{edges: edges}.load(t, openMemory(t))
		for _, order := range []string{"--lowest sum", "--lowest span", "--highest span", "--lowest min-amount", "--highest min-amount"} {
			for _, rule := range []string{"", "--chronological", "--distinct"} {
				if len(edges) == 161 && order != "--lowest sum" { // 2^40 rings of one length tie, which only their names tell apart
					continue
				}
				ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
				best := collect(t, g.Cycles(ctx, parseQuery(t, "-k all --limit 1 "+order+" "+rule)))
				cancel()
				if len(best) != 1 && rule != "--chronological" {
					t.Errorf("%s %s on %d edges: %v", order, rule, len(edges), best)
				}
			}
		}
	}
}
