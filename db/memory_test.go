package db_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func TestALocalSearchForgetsListsAndFindsTheSame(t *testing.T) {
	edges := randomLedger(60, 400)
	for _, undirected := range []bool{false, true} {
		g := model{edges: edges, undirected: undirected}.load(t, openMemory(t))
		for _, rules := range []string{"", " --chronological", " --since 1705000000", " --since 1705000000 --per-edge --sort"} {
			for _, place := range []string{"--through ", "--from "} {
				q := parseQuery(t, "-k 3 "+place+edges[0].From+rules)
				q.Memory = 1 << 12 // for about two lists
				got := collect(t, g.Cycles(t.Context(), q))
				q.Memory = 0
				if want := collect(t, g.Cycles(t.Context(), q)); len(want) == 0 || !sameCycles(got, want) {
					t.Errorf("%s, undirected %t: %d, want %d", q.Text(0), undirected, len(got), len(want))
				}
			}
		}
	}
}

func TestALocalSearchRefusesWhatItCannotHold(t *testing.T) {
	const ways = 120_000
	edges := []db.Edge{{From: "join", To: "home", Time: time.Unix(3, 0)}}
	for i := range ways {
		way := strconv.Itoa(i)
		edges = append(edges, db.Edge{From: "fork", To: way, Time: time.Unix(1, 0)}, db.Edge{From: way, To: "join", Time: time.Unix(2, 0)})
	}
	edges = append(edges, db.Edge{From: "home", To: "fork", Time: time.Unix(0, 0)})
	g := model{edges: edges}.load(t, openMemory(t))
	for _, text := range []string{"-k 4 --through home", "-k 4 --through home --chronological", "-k 3 --from home"} {
		counts, err := g.Count(t.Context(), parseQuery(t, text+" --memory 1MiB"))
		if wantError(t, err, db.ErrMemory); counts.Complete {
			t.Errorf("%s: %+v", text, counts)
		}
	}
	if counts := must1(g.Count(t.Context(), parseQuery(t, "-k 4 --through home --memory 32MiB"))); counts.ByLength[4] != ways {
		t.Errorf("%+v", counts)
	}
}

func TestPackingAWindowNeedsOnlyItsOwnMemory(t *testing.T) {
	g := must1(closeAtEnd(t, must1(db.Open(t.TempDir(), &db.Options{Cache: 1 << 20}))).Load(t.Context(), "g", sequence(randomLedger(3000, 60_000))))
	for _, packing := range []query.Packing{{}, {ByEdge: true, ByAmount: true}} {
		var plan []string
		q := parseQuery(t, "-k 4 --window 604800 --chronological")
		want := must1(g.Pack(t.Context(), q, packing))
		q.Memory, q.Explain = 2<<20, func(r query.Report) { plan = r.Plan }
		got := must1(g.Pack(t.Context(), q, packing))
		isSliced := slices.ContainsFunc(plan, func(step string) bool { return strings.HasPrefix(step, "slices") })
		if !isSliced || len(got.Cycles) == 0 || got.Value != want.Value || got.UpperBound != want.UpperBound {
			t.Errorf("%+v by %q: %s of at most %s, want %s of %s", packing, plan, got.Value, got.UpperBound, want.Value, want.UpperBound)
		}
	}
}

func TestPackingBySlicesKeepsChordsOfOtherTimes(t *testing.T) {
	edges := []db.Edge{{From: "0", To: "2", Time: time.Unix(1000, 0)}}
	for i := range 4 {
		edges = append(edges, db.Edge{From: strconv.Itoa(i), To: strconv.Itoa((i + 1) % 4), Time: time.Unix(int64(i), 0)})
	}
	g := model{edges: edges}.load(t, closeAtEnd(t, must1(db.OpenOn(vfs.NewMem(), false))))
	for text, want := range map[string]string{"-k 4 --window 5": "4", "-k 4 --window 5 --chordless": "0"} {
		if packed := must1(g.Pack(t.Context(), parseQuery(t, text), query.Packing{})); packed.Value != want {
			t.Errorf("%s: %+v, want %s", text, packed, want)
		}
	}
}
