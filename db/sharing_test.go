//go:build unix

package db_test

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// In these tests a graph is in one of a series of states. State n has the rings n-kept+1 to n, each of two edges.
const kept = 12

func ringEdges(n int) []db.Edge {
	a, b, at := fmt.Sprint(n), fmt.Sprint("with ", n), time.Unix(int64(n), 0)
	return []db.Edge{{From: a, To: b, Time: at}, {From: b, To: a, Time: at}}
}

// stateOf returns the state whose rings a query finds.
func stateOf(ctx context.Context, r *db.Reader, q query.Query) (int, error) {
	var rings []int
	for c, err := range r.Cycles(ctx, q) {
		if err != nil {
			return 0, err
		}
		n, _ := strconv.Atoi(c.Vertices()[0])
		rings = append(rings, n)
	}
	if slices.Sort(rings); len(slices.Compact(rings)) != kept || rings[kept-1] != rings[0]+kept-1 {
		return 0, fmt.Errorf("no state has the rings %v", rings)
	}
	return rings[kept-1], nil
}

// advance commits the next state, and returns it.
func advance(ctx context.Context, g *db.Graph) (n int, err error) {
	err = g.Update(ctx, func(tx *db.Tx) error {
		if n, err = stateOf(ctx, &tx.Reader, query.Query{MaxLength: 2}); err != nil {
			return err
		}
		n++
		_, err := tx.RemoveBefore(time.Unix(int64(n-kept+1), 0))
		return cmp.Or(err, tx.Add(ringEdges(n)[0]), tx.Add(ringEdges(n)[1]))
	})
	return n, err
}

func loadState(ctx context.Context, d *db.DB, n int) (*db.Graph, error) {
	var edges []db.Edge
	for i := range kept {
		edges = append(edges, ringEdges(n-i)...)
	}
	g, err := d.LoadFrom(ctx, "g", db.NewSource(sequence(edges), db.Schema{}), &db.LoadOptions{Replace: true})
	if err == nil {
		err = g.CreateIndex(ctx, "x", query.Query{MaxLength: 2}, nil)
	}
	return g, err
}

func newSharedDatabase(t *testing.T) (path string) {
	path = filepath.Join(t.TempDir(), "shared")
	d := must1(db.Open(path, nil))
	must1(loadState(t.Context(), d, kept))
	must(t, d.Close())
	return path
}

// TestOneProcess is a child of the next test. It prints each state that it has committed, or for each line of its input the one that it sees.
func TestOneProcess(t *testing.T) {
	role, path, isChild := strings.Cut(os.Getenv("LCDB_TEST_ROLE"), " ")
	if !isChild {
		t.Skip("it is for a process of its own")
	}
	ctx, options := t.Context(), db.Options{ReadOnly: role == "reader", TakeTurns: role == "regular", Wait: time.Minute}
	if asked := bufio.NewScanner(os.Stdin); role == "reader" {
		g := must1(must1(db.OpenTiny(path, options)).Graph("g"))
		for asked.Scan() {
			if rand.IntN(20) == 0 {
				must(t, g.Check(ctx))
			}
			fmt.Println(must1(stateOf(ctx, &g.Reader, query.Query{MaxLength: 2, NoIndex: rand.IntN(4) > 0, PerEdge: rand.IntN(4) == 0})))
		}
		return
	}
	for {
		d := must1(db.OpenTiny(path, options))
		g := must1(d.Graph("g"))
		for n := 0; role == "regular" || n == 0; {
			n = must1(advance(ctx, g))
			fmt.Println(n)
			switch luck := rand.IntN(40); {
			case luck == 0:
				must(t, g.Optimize(ctx, 0))
			case luck < 8 && role != "regular": // which keeps the lock, and so the state
				must1(loadState(ctx, d, n))
			}
		}
		must(t, d.Close())
		time.Sleep(30 * time.Millisecond)
	}
}

// child is a process of [TestOneProcess].
type child struct {
	*exec.Cmd
	in  io.Writer
	out *bufio.Scanner
}

// startChild returns one that is killed after a random time.
func startChild(role, path string) *child {
	c := &child{Cmd: exec.Command(os.Args[0], "-test.run=^TestOneProcess$")}
	c.Env, c.Stderr = append(os.Environ(), "LCDB_TEST_ROLE="+role+" "+path), os.Stderr
	c.in, c.out = must1(c.StdinPipe()), bufio.NewScanner(must1(c.StdoutPipe()))
	must1(0, c.Start())
	time.AfterFunc(time.Duration(100+rand.IntN(900))*time.Millisecond, func() { _ = c.Process.Kill() })
	return c
}

func TestProcessesThatAreKilledAtRandomSeeOnlyCommittedStates(t *testing.T) {
	path, end := newSharedDatabase(t), time.Now().Add(time.Duration(realdata.Effort(1, 40))*time.Second)
	var mu sync.Mutex
	reported, latest, answers, killed := map[int]bool{kept: true}, kept, map[int]bool{}, 0
	var all sync.WaitGroup
	for _, role := range []string{"regular", "regular", "passing", "reader", "reader"} {
		all.Go(func() {
			for time.Now().Before(end) && !t.Failed() {
				c := startChild(role, path)
				for {
					mu.Lock()
					before := latest
					mu.Unlock()
					if role == "reader" {
						_, _ = io.WriteString(c.in, "\n") // it may be dead
					}
					if !c.out.Scan() {
						break
					}
					n, err := strconv.Atoi(c.out.Text())
					mu.Lock()
					switch {
					case err != nil || (role == "reader" && n < before) || (role != "reader" && reported[n]):
						t.Errorf("a %s says %q, after state %d was reported", role, c.out.Text(), before)
					case role == "reader":
						answers[n] = true
					default:
						reported[n], latest = true, max(latest, n)
					}
					mu.Unlock()
				}
				if _ = c.Wait(); c.ProcessState.Exited() {
					t.Errorf("a %s has ended by itself", role)
				}
				mu.Lock()
				killed++
				mu.Unlock()
			}
		})
	}
	all.Wait()
	g := must1(closeAtEnd(t, must1(db.Open(path, nil))).Graph("g"))
	last := must1(stateOf(t.Context(), &g.Reader, query.Query{MaxLength: 2}))
	// A writer may be killed between a commit and its report.
	if unreported := last - kept + 1 - len(reported); last < latest || unreported > killed || len(answers) == 0 || slices.Max(slices.Collect(maps.Keys(answers))) > last {
		t.Errorf("the last state is %d, and %d was reported; %d were not, of %d killed; %d were seen", last, latest, unreported, killed, len(answers))
	}
}

func openShared(t *testing.T, path string, o db.Options) (*db.DB, *db.Graph) {
	t.Helper()
	o.Wait = 10 * time.Second
	d := must1(db.OpenTiny(path, o))
	t.Cleanup(func() { must(t, d.Close()) })
	return d, must1(d.Graph("g"))
}

func wantState(t *testing.T, g *db.Graph, want int) {
	t.Helper()
	if got, err := stateOf(t.Context(), &g.Reader, query.Query{MaxLength: 2, NoIndex: true, PerEdge: true}); got != want || err != nil {
		t.Fatalf("state %d, %v; want %d", got, err, want)
	}
}

func TestASnapshotOutlivesMergesOptimizingAndReplacing(t *testing.T) {
	t.Chdir(filepath.Dir(newSharedDatabase(t)))
	path, ctx := "../"+filepath.Base(must1(os.Getwd()))+"/shared", t.Context()
	reader, following := openShared(t, path, db.Options{ReadOnly: true})
	first, own := openShared(t, path, db.Options{TakeTurns: true})
	second, other := openShared(t, path, db.Options{TakeTurns: true})
	n := must1(advance(ctx, own))
	var frozen []*db.Graph
	for _, d := range []*db.DB{reader, first} { // the second is of an engine that is writing
		frozen = append(frozen, must1(must1(d.Snapshot()).Graph("g")))
	}
	for range 30 {
		wantState(t, following, must1(advance(ctx, other)))
	}
	must(t, other.Optimize(ctx, 0))
	must1(loadState(ctx, second, 1000))
	must(t, other.Optimize(ctx, 0))
	for _, g := range frozen {
		wantState(t, g, n)
		must(t, g.Check(ctx))
	}
	wantState(t, own, 1000)
	wantState(t, following, must1(advance(ctx, own)))
	must(t, reader.Close())
	wantError(t, errorOf(frozen[0].Info()), db.ErrClosed)
}

func TestAReaderAppliesChangesAndKnowsAnotherDatabase(t *testing.T) {
	path, ctx := newSharedDatabase(t), t.Context()
	_, following := openShared(t, path, db.Options{ReadOnly: true})
	stateAndPlan := func() (n int, plan string) {
		n = must1(stateOf(ctx, &following.Reader, query.Query{MaxLength: 2, NoIndex: true, Explain: func(r query.Report) { plan = fmt.Sprint(r.Plan) }}))
		return n, plan
	}
	stateAndPlan()
	for round := range 12 {
		d, g := openShared(t, path, db.Options{})
		want := 0
		for range 1 + round%4 {
			want = must1(advance(ctx, g))
		}
		isRenumbered := g.IDs() < 2*want-2*kept
		must(t, d.Close())
		if n, plan := stateAndPlan(); n != want || (!isRenumbered && round < 4 && !strings.Contains(plan, "already in memory")) {
			t.Fatalf("round %d: state %d by %s, want %d", round, n, plan, want)
		}
	}
	for _, want := range []int{500, 700} { // each has the same areas and as many commits
		must(t, os.RemoveAll(path))
		d := must1(db.Open(path, nil))
		must1(loadState(ctx, d, want))
		must(t, d.Close())
		if n, _ := stateAndPlan(); n != want {
			t.Fatalf("state %d, want %d", n, want)
		}
	}
}

func TestAReaderLeavesNothingBehind(t *testing.T) {
	path := newSharedDatabase(t)
	_, writing := openShared(t, path, db.Options{})
	n := must1(advance(t.Context(), writing))
	before := must1(filepath.Glob(path + "/*"))
	_, g := openShared(t, path, db.Options{ReadOnly: true})
	wantState(t, g, n)
	if after := must1(filepath.Glob(path + "/*")); !slices.Equal(before, after) {
		t.Errorf("the folder had %v, and has %v", before, after)
	}
}

func TestAnOpenTransactionKeepsTheLock(t *testing.T) {
	path := newSharedDatabase(t)
	_, g := openShared(t, path, db.Options{TakeTurns: true})
	tx := must1(g.Begin(t.Context()))
	wantError(t, errorOf(db.Open(path, &db.Options{Wait: 50 * time.Millisecond})), db.ErrInUse)
	tx.Rollback()
	_, other := openShared(t, path, db.Options{})
	wantState(t, g, must1(advance(t.Context(), other)))
}

// A job that has been started twice must not double the ledger, though its rows are later than all that were there at first.
func TestTwoDeliveriesInTurnsStoreEachRowOnce(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 41))
		g := must1(openMemory(t).Load(t.Context(), "g", sequence(ringEdges(0))))
		var rows []db.Edge
		for i := range 40 {
			rows = append(rows, db.Edge{From: "a", To: fmt.Sprint(rng.IntN(2)), Time: time.Unix(int64(1+i/(4+16*int(seed%2))), 0)})
		}
		deliveries, done := [2]db.Delivery{{Repeats: db.RepeatsSkip, Streamed: true}, {Repeats: db.RepeatsSkip, Streamed: true}}, [2]int{}
		for done != [2]int{len(rows), len(rows)} {
			i := rng.IntN(2)
			must(t, g.Update(t.Context(), func(tx *db.Tx) (err error) {
				for range min(1+rng.IntN(6), len(rows)-done[i]) {
					err = cmp.Or(err, deliveries[i].Add(tx, rows[done[i]]))
					done[i]++
				}
				return err
			}))
		}
		if edges := must1(g.Info()).Edges; edges != int64(2+len(rows)) {
			t.Fatalf("seed %d: %d edges", seed, edges)
		}
	}
}

// Someone deletes a database and loads it anew, while a writer still has the lock of the old folder.
func TestAWriterLeavesAloneTheDatabaseThatTakesItsPlace(t *testing.T) {
	for _, takesTurns := range []bool{false, true} {
		for _, next := range []string{"query", "write", "close"} {
			ctx, path := t.Context(), newSharedDatabase(t)
			d := must1(db.Open(path, &db.Options{TakeTurns: takesTurns}))
			g := must1(d.Graph("g"))
			for range 5 {
				must1(advance(ctx, g))
			}
			want := 500
			fresh := filepath.Join(t.TempDir(), "fresh")
			other := must1(db.Open(fresh, nil))
			must1(loadState(ctx, other, want))
			must(t, cmp.Or(other.Close(), os.Rename(path, path+".old"), os.Rename(fresh, path)))
			switch {
			case next == "query" && takesTurns:
				wantState(t, g, want)
			case next == "write" && takesTurns:
				must1(advance(ctx, g))
				want++
			case next == "write":
				if _, err := advance(ctx, g); err == nil || !strings.Contains(err.Error(), "moved or replaced") {
					t.Errorf("a commit to a folder that is gone gives %v", err)
				}
			}
			_ = d.Close() // it may say that the folder is gone
			for path, want := range map[string]int{path: want, path + ".old": kept + 5} {
				_, found := openShared(t, path, db.Options{ReadOnly: true})
				wantState(t, found, want)
				must(t, found.Check(ctx))
			}
		}
	}
}
