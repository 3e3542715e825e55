package db_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// ledger returns edges whose attributes take far more space than the rest of a database.
func ledger(seed uint64) (edges []db.Edge) {
	rng := rand.New(rand.NewPCG(seed, 5))
	for i := range 60 {
		note := ""
		for range 150 {
			note += fmt.Sprintf("%x", rng.Uint64())
		}
		edges = append(edges, db.Edge{
			From: fmt.Sprint(rng.IntN(12)), To: fmt.Sprint(rng.IntN(12)), Time: time.Unix(int64(i), 0), Properties: map[string]string{"note": note},
		})
	}
	return edges
}

// withKeys gives the edges so many keys in turn.
func withKeys(edges []db.Edge, keys int) []db.Edge {
	for i := range edges {
		edges[i].Key = fmt.Sprint("k", i%keys)
	}
	return edges
}

func onGraph(change func(context.Context, *db.Graph) error) func(context.Context, *db.DB) error {
	return func(ctx context.Context, d *db.DB) error {
		g, err := d.Graph("g")
		if err != nil {
			return err
		}
		return change(ctx, g)
	}
}

func loading(name string, seed uint64) func(context.Context, *db.DB) error {
	return func(ctx context.Context, d *db.DB) error {
		_, err := d.LoadFrom(ctx, name, db.NewSource(sequence(ledger(seed)), db.Schema{}), &db.LoadOptions{Replace: true})
		return err
	}
}

// writes is every kind of write. All but the first start from a graph with an index, which has a log.
var writes = []struct {
	name  string
	write func(context.Context, *db.DB) error
}{
	{"create", loading("g", 1)},
	{"load", loading("other", 2)},
	{"replace", loading("g", 2)},
	{"add", onGraph(func(ctx context.Context, g *db.Graph) error {
		return g.Update(ctx, func(tx *db.Tx) error {
			return errors.Join(tx.Add(db.Edge{From: "1", To: "new"}), tx.Add(db.Edge{From: "new", To: "2"}))
		})
	})},
	{"remove", onGraph(func(ctx context.Context, g *db.Graph) error {
		return g.Update(ctx, func(tx *db.Tx) error { _, err := tx.RemoveVertex("3"); return err })
	})},
	{"add many", onGraph(func(ctx context.Context, g *db.Graph) error { // it writes layers, which are then merged
		return g.Update(ctx, func(tx *db.Tx) (err error) {
			for _, e := range ledger(3) {
				err = cmp.Or(err, tx.Add(e))
			}
			return err
		})
	})},
	{"load with keys", func(ctx context.Context, d *db.DB) error {
		_, err := d.Load(ctx, "other", sequence(withKeys(ledger(2), 40)))
		return err
	}},
	{"replace by key", func(ctx context.Context, d *db.DB) error {
		g, err := d.Graph("keyed")
		if err != nil {
			return err
		}
		return g.Update(ctx, func(tx *db.Tx) (err error) {
			for _, e := range withKeys(ledger(3)[:30], 20) {
				err = cmp.Or(err, tx.Add(e))
			}
			return err
		})
	}},
	{"expire", onGraph(func(ctx context.Context, g *db.Graph) error {
		return g.Update(ctx, func(tx *db.Tx) error { _, err := tx.RemoveBefore(time.Unix(20, 0)); return err })
	})},
	{"expire all", onGraph(func(ctx context.Context, g *db.Graph) error { // it numbers the vertices anew
		return g.Update(ctx, func(tx *db.Tx) error { _, err := tx.RemoveBefore(time.Unix(59, 0)); return err })
	})},
	{"index", onGraph(func(ctx context.Context, g *db.Graph) error {
		return g.CreateIndex(ctx, "y", query.Query{MaxLength: 5, Chronological: true}, nil)
	})},
	{"drop index", onGraph(func(ctx context.Context, g *db.Graph) error { return g.DropIndex(ctx, "x") })},
	{"drop", func(ctx context.Context, d *db.DB) error { return d.Drop(ctx, "g") }},
	{"optimize", onGraph(func(ctx context.Context, g *db.Graph) error { return g.Optimize(ctx, 0) })},
}

func preparedDisk(t *testing.T, empty bool) *vfs.MemFS {
	t.Helper()
	files := vfs.NewCrashableMem()
	if !empty {
		d, err := db.OpenOn(files, false)
		must(t, err)
		must(t, loading("g", 1)(t.Context(), d))
		must1(d.Load(t.Context(), "keyed", sequence(withKeys(ledger(4)[:8], 8))))
		must(t, onGraph(func(ctx context.Context, g *db.Graph) error {
			return g.CreateIndex(ctx, "x", query.Query{MaxLength: 4}, &db.IndexOptions{Log: time.Hour})
		})(t.Context(), d))
		must(t, d.Close())
	}
	return files
}

func copyOf(files *vfs.MemFS, unsyncedPercent int, seed uint64) *vfs.MemFS {
	return files.CrashClone(vfs.CrashCloneCfg{UnsyncedDataPercent: unsyncedPercent, RNG: rand.New(rand.NewPCG(seed, 6))})
}

// contents checks a database and describes all that it holds.
func contents(ctx context.Context, files vfs.FS, readOnly bool) (state string, err error) {
	d, err := db.OpenOn(files, readOnly)
	if errors.Is(err, db.ErrNoDatabase) {
		return "", nil
	}
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, d.Close()) }()
	var lines []string
	for _, name := range d.Graphs() {
		g, err := d.Graph(name)
		if err != nil {
			return "", err
		}
		info, err := g.Info()
		if err != nil {
			return "", err
		}
		for _, x := range info.Indexes {
			lines = append(lines, fmt.Sprint(name, x.Name, x.Cycles, x.Log))
			for e, err := range g.IndexLog(ctx, x.Name, 0) {
				if err != nil && !errors.Is(err, db.ErrNoLog) {
					return "", err
				}
				lines = append(lines, fmt.Sprint(e.Event, e.Cycle))
			}
		}
		for e, err := range g.Edges(ctx) {
			if err != nil {
				return "", err
			}
			lines = append(lines, fmt.Sprint(name, e))
		}
	}
	slices.Sort(lines)
	return strings.Join(lines, "\n"), d.Check(ctx)
}

func eachFile(t *testing.T, files vfs.FS, dir string, visit func(path string, size int64)) {
	t.Helper()
	names, err := files.List(dir)
	must(t, err)
	for _, name := range slices.Sorted(slices.Values(names)) {
		info, err := files.Stat(dir + "/" + name)
		must(t, err)
		if info.IsDir() {
			eachFile(t, files, dir+"/"+name, visit)
		} else {
			visit(dir+"/"+name, info.Size())
		}
	}
}

// outcomes are the two states that a write may leave, with the bytes that each takes.
type outcomes struct {
	state [2]string
	size  [2]int64
}

func writeNothing(t *testing.T, files vfs.FS) {
	t.Helper()
	d := must1(db.OpenOn(files, false))
	for _, name := range d.Graphs() {
		must(t, must1(d.Graph(name)).Update(t.Context(), func(*db.Tx) error { return nil }))
	}
	must(t, d.Close())
}

func survey(t *testing.T, files vfs.FS) (state string, size int64) {
	t.Helper()
	seen, err := contents(t.Context(), files, true)
	must(t, err)
	state, err = contents(t.Context(), files, false)
	must(t, err)
	if state != seen {
		t.Fatal("a reader and a writer find different states")
	}
	if markedFormat(t, files) == currentFormat { // any write takes up a merge that was cut short
		writeNothing(t, files)
	}
	eachFile(t, files, "/db", func(_ string, n int64) { size += n })
	return state, size
}

// verify reports whether the state has changed.
func (o *outcomes) verify(t *testing.T, files *vfs.MemFS, acknowledged bool) bool {
	t.Helper()
	if format := markedFormat(t, files); 0 < format && format < currentFormat && hasNewerRecord(t, copyOf(files, 100, 0)) {
		t.Fatal("the marker names an earlier format, and a record is newer")
	}
	state, size := survey(t, files)
	if state != o.state[1] && (acknowledged || state != o.state[0]) {
		t.Fatalf("acknowledged %v; the old state is there: %v", acknowledged, state == o.state[0])
	}
	want := o.size[1]
	if state != o.state[1] {
		want = o.size[0]
	}
	if size > want+40<<10 {
		t.Fatalf("%d bytes are left where %d would do", size, want)
	}
	return state != o.state[0]
}

// attempt opens a database, writes and closes it. It calls before ahead of each write to a file.
func attempt(t *testing.T, files vfs.FS, write func(context.Context, *db.DB) error, acknowledged *atomic.Bool, before func() error) error {
	t.Helper()
	d, err := db.OpenOn(errorfs.Wrap(files, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			return before()
		}
		return nil
	})), false)
	if err != nil {
		return err
	}
	err = write(t.Context(), d)
	acknowledged.Store(err == nil || errors.Is(err, db.ErrUntidy))
	if errClose := d.Close(); errClose != nil && !errors.Is(errClose, db.ErrUntidy) {
		t.Errorf("closing: %v", errClose)
	} else if err == nil {
		return errClose
	}
	return err
}

func forEachWrite(t *testing.T, test func(t *testing.T, disk *vfs.MemFS, write func(context.Context, *db.DB) error, o *outcomes)) {
	run := func(t *testing.T, disk *vfs.MemFS, write func(context.Context, *db.DB) error) {
		var o outcomes
		o.state[0], o.size[0] = survey(t, copyOf(disk, 100, 0))
		after := copyOf(disk, 100, 0)
		must(t, attempt(t, after, write, new(atomic.Bool), func() error { return nil }))
		o.state[1], o.size[1] = survey(t, after)
		if format := markedFormat(t, disk); 0 < format && format < currentFormat {
			// The old state may have been upgraded, and a deleted area of up to 32 KiB is left to Pebble's compactions.
			o.size[0] = max(o.size[0], o.size[1]) + 32<<10
			o.size[1] = o.size[0]
		}
		test(t, disk, write, &o)
	}
	for i, w := range writes {
		t.Run(w.name, func(t *testing.T) { run(t, preparedDisk(t, i == 0), w.write) })
	}
	forEarlierFormats(t, func(t *testing.T, format int) { run(t, releasedDisk(t, format), addToLedger) })
}

// linksInTurn holds a lock while it links. A link in memory takes the read lock of clones twice, so it
// deadlocks with a clone that begins in between.
type linksInTurn struct {
	vfs.FS
	mu *sync.Mutex
}

func (l linksInTurn) Link(old, name string) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.FS.Link(old, name)
}

func TestACrashAtAnyWriteLeavesTheOldStateOrTheNew(t *testing.T) {
	forEachWrite(t, func(t *testing.T, disk *vfs.MemFS, write func(context.Context, *db.DB) error, o *outcomes) {
		var mu sync.Mutex
		var acknowledged atomic.Bool
		wrecks, point := map[*vfs.MemFS]bool{}, uint64(0)
		must(t, attempt(t, linksInTurn{disk, &mu}, write, &acknowledged, func() error {
			mu.Lock()
			defer mu.Unlock()
			point++
			if point%uint64(realdata.Effort(23, 1)) != 0 {
				return nil
			}
			for i := range uint64(realdata.Effort(1, 3)) { // lose none, some or all of what is not synced
				was := acknowledged.Load()
				wrecks[copyOf(disk, int((point+i)%3*50), point)] = was
			}
			return nil
		}))
		for wreck, acknowledged := range wrecks {
			o.verify(t, wreck, acknowledged)
		}
	})
}

// Both a disk that stays full, and a single write that fails.
func TestAFailedWriteIsNeitherAFalseSuccessNorAFalseFailure(t *testing.T) {
	forEachWrite(t, func(t *testing.T, disk *vfs.MemFS, write func(context.Context, *db.DB) error, o *outcomes) {
		if ranInOwnProcess(t) {
			return
		}
		for turn, reached := int64(0), true; reached; turn += int64(realdata.Effort(97, 1)) {
			files, point, once := copyOf(disk, 100, 0), turn/2+1, turn%2 == 1
			var acknowledged atomic.Bool
			var count atomic.Int64
			err := attempt(t, files, write, &acknowledged, func() error {
				if n := count.Add(1); n == point || (n > point && !once) {
					return syscall.ENOSPC
				}
				return nil
			})
			reached = count.Load() >= point
			if errors.Is(err, db.ErrDamaged) || (!acknowledged.Load() && !errors.Is(err, syscall.ENOSPC)) {
				t.Fatalf("write %d: the error does not say that the disk is full: %v", point, err)
			}
			stored := o.verify(t, copyOf(files, 100, 0), acknowledged.Load())
			if stored && !acknowledged.Load() && !errors.Is(err, db.ErrUnknownOutcome) {
				t.Fatalf("write %d: the change is stored, and yet: %v", point, err)
			}
			if !stored && o.state[0] != o.state[1] && errors.Is(err, db.ErrUnknownOutcome) {
				t.Fatalf("write %d: the change is plainly not stored, and yet: %v", point, err)
			}
		}
	})
}

// ranInOwnProcess runs a long test in a process of its own, since each failed write leaves an engine that is never freed.
func ranInOwnProcess(t *testing.T) bool {
	t.Helper()
	if os.Getenv("LCDB_LONG") == "" || os.Getenv("LCDB_OWN_PROCESS") != "" {
		return false
	}
	cmd := exec.CommandContext(t.Context(), os.Args[0], "-test.run", "^"+strings.ReplaceAll(t.Name(), "/", "$/^")+"$")
	cmd.Env = append(os.Environ(), "LCDB_OWN_PROCESS=1")
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return true
}
