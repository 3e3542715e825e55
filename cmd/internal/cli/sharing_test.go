//go:build unix

package cli

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// transfers writes a ledger among half a million accounts, one every six seconds.
type transfers struct {
	rng  *rand.Rand
	rows atomic.Int64
}

func (l *transfers) write(w io.Writer, rows int64) {
	out := bufio.NewWriter(w)
	_, err := out.WriteString("from,to,time,amount\n")
	for ; rows > 0 && err == nil; rows-- { // until the reader has gone
		_, err = fmt.Fprintf(out, "%d,%d,%d,%d\n", l.rng.IntN(500_000), l.rng.IntN(500_000), 1_700_000_000+6*l.rows.Add(1), l.rng.IntN(100_000))
	}
	_ = out.Flush()
}

// timed runs lcdb, and returns its wall time and its CPU time.
func timed(tb testing.TB, args ...string) (wall, cpu time.Duration) {
	tb.Helper()
	cmd, began := exec.Command("lcdb", args...), time.Now()
	if said, err := cmd.CombinedOutput(); err != nil {
		tb.Fatalf("%v: %v: %s", args, err, said)
	}
	return time.Since(began), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
}

// whileWatching calls meanwhile beside a watch that gets so many rows, and returns the CPU time of that.
func (l *transfers) whileWatching(tb testing.TB, database string, rows int64, meanwhile func(fed <-chan struct{})) time.Duration {
	tb.Helper()
	var said strings.Builder
	watch := exec.Command("lcdb", "watch", database, "-k", "6", "--chronological", "--window", "7d")
	in, err := watch.StdinPipe()
	watch.Stderr = &said
	if err := cmp.Or(err, watch.Start()); err != nil {
		tb.Fatal(err)
	}
	fed := make(chan struct{})
	go func() {
		l.write(in, rows)
		close(fed)
	}()
	meanwhile(fed)
	<-fed
	if err := cmp.Or(in.Close(), watch.Wait()); err != nil {
		tb.Fatalf("the watch: %v: %s", err, &said)
	}
	return watch.ProcessState.UserTime() + watch.ProcessState.SystemTime()
}

// every calls measure with pauses until a channel is closed, and returns the results in order.
func every(pause time.Duration, until <-chan struct{}, measure func() time.Duration) (all []time.Duration) {
	for {
		select {
		case <-until:
			slices.Sort(all)
			return all
		case <-time.After(pause):
			all = append(all, measure())
		}
	}
}

func after(d time.Duration) <-chan struct{} {
	passed := make(chan struct{})
	time.AfterFunc(d, func() { close(passed) })
	return passed
}

func TestEveryCommandWorksBesideAWatchAndAShell(t *testing.T) {
	dir, l := t.TempDir(), &transfers{rng: rand.New(rand.NewPCG(1, 41))}
	database, added := filepath.Join(dir, "g"), int64(0)
	l.whileWatching(t, database, 10, func(<-chan struct{}) {})
	shell := exec.Command("lcdb", "shell", database)
	commands, err := shell.StdinPipe()
	must(t, cmp.Or(err, shell.Start()))
	l.whileWatching(t, database, int64(realdata.Effort(10_000, 100_000)), func(<-chan struct{}) {
		for _, args := range [][]string{{"count", "-k", "3"}, {"backup", filepath.Join(dir, "copy")}, {"export"}, {"check"}, {"optimize"}, {"index", "list"}} {
			_, err := io.WriteString(commands, "add --edge a,b\n")
			must(t, err)
			timed(t, "add", database, "--edge", "b,a", "--wait", "1m")
			added += 2
			at := len(args) - strings.Count(args[0], "backup") - 2*strings.Count(args[0], "count")
			timed(t, append(slices.Insert(args, at, database), "--wait", "1m")...)
		}
	})
	must(t, cmp.Or(commands.Close(), shell.Wait()))
	if info, want := run(t, "info", database, "--format", "json"), fmt.Sprintf(`"edges":%d,`, l.rows.Load()+added); !strings.Contains(info, want) {
		t.Errorf("%s, want %s", info, want)
	}
	run(t, "check", filepath.Join(dir, "copy"))
}

// BenchmarkSharing reports the figures of docs/performance.md, on a ledger of 5 million. Run it with -benchtime 1x.
func BenchmarkSharing(b *testing.B) {
	dir, l := b.TempDir(), &transfers{rng: rand.New(rand.NewPCG(1, 41))}
	database := filepath.Join(dir, "g")
	var text bytes.Buffer
	l.write(&text, 5_000_000)
	if err := os.WriteFile(filepath.Join(dir, "ledger.csv"), text.Bytes(), 0o600); err != nil {
		b.Fatal(err)
	}
	timed(b, "load", database, filepath.Join(dir, "ledger.csv"))
	report := func(name string, all []time.Duration) {
		b.Logf("%s: median %v, at most %v, of %d", name, all[len(all)/2].Round(100*time.Microsecond), all[len(all)-1].Round(100*time.Microsecond), len(all))
	}
	ask := func() time.Duration {
		_, cpu := timed(b, "count", database, "-k", "4", "--through", "7")
		return cpu
	}
	add := func() time.Duration {
		wall, _ := timed(b, "add", database, "--edge", "1,2")
		return wall
	}
	report("a query on the idle database, CPU", every(0, after(time.Second), ask))

	address := serve(b, dir, "g", "--no-token")
	count := func() time.Duration {
		began := time.Now()
		response, err := http.Get(address + "/api/graphs/default/count?k=4")
		if err != nil || response.Body.Close() != nil || response.StatusCode != http.StatusOK {
			b.Fatal(response, err)
		}
		return time.Since(began)
	}
	count()
	report("a server's warm count", every(0, after(2*time.Second), count))
	report("its count after another process's add", every(0, after(2*time.Second), func() time.Duration { add(); return count() }))

	const rows = 600_000
	twin, twinRows := filepath.Join(dir, "twin"), &transfers{rng: rand.New(rand.NewPCG(2, 41))} // so that both have the same merges ahead
	timed(b, "backup", database, twin)
	twinRows.rows.Store(l.rows.Load())
	alone := twinRows.whileWatching(b, twin, rows, func(<-chan struct{}) {})
	beside := l.whileWatching(b, database, rows, func(fed <-chan struct{}) { every(time.Second, fed, ask) })
	b.Logf("a watch, CPU: %v alone, and %v beside a query each second", alone, beside)
	l.whileWatching(b, database, rows, func(fed <-chan struct{}) {
		report("a query beside a busy watch, CPU", every(50*time.Millisecond, fed, ask))
	})
	l.whileWatching(b, database, rows, func(fed <-chan struct{}) { report("an add beside a busy watch", every(time.Second, fed, add)) })
	l.whileWatching(b, database, 100, func(<-chan struct{}) {
		report("an add beside an idle watch", every(time.Second/4, after(time.Second), add))
	})
}
