//go:build unix

package cli

import (
	"bufio"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// pairs writes mutual pairs, so that every second edge closes a cycle.
func pairs(w io.Writer, n int) {
	out := bufio.NewWriter(w)
	for i := range n {
		if _, err := fmt.Fprintf(out, "a%d b%[1]d\nb%[1]d a%[1]d\n", i); err != nil {
			return
		}
	}
	_ = out.Flush() // the reader may have been killed
}

func signalFor(round int) os.Signal { return []os.Signal{os.Kill, os.Kill, os.Interrupt}[round%3] }

func TestKillingALoadLeavesTheOldGraphOrTheNew(t *testing.T) {
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 1))
	database, edges := filepath.Join(dir, "g"), filepath.Join(dir, "edges.txt")
	var text strings.Builder
	pairs(&text, 40000)
	must(t, os.WriteFile(edges, []byte(text.String()), 0o600))
	began := time.Now()
	output(t, dir, "lcdb", "load", database, edges)
	lasts := time.Since(began)
	for round := range realdata.Effort(3, 60) {
		run(t, "load", database, "../../../examples/dependencies.txt", "--replace")
		cmd := exec.CommandContext(t.Context(), "lcdb", "load", database, edges, "--replace")
		must(t, cmd.Start())
		time.Sleep(time.Duration(rng.Int64N(int64(lasts))))
		_ = cmd.Process.Signal(signalFor(round)) // it may have ended
		acknowledged := cmd.Wait() == nil
		run(t, "check", database)
		if info := run(t, "info", database, "--format", "json"); !strings.Contains(info, `"edges":80000,`) && (acknowledged || !strings.Contains(info, `"edges":10,`)) {
			t.Fatalf("round %d: %s", round, info)
		}
	}
}

func TestAKilledWatchHasPrintedEveryCycleThatItStored(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for round := range realdata.Effort(3, 30) {
		database := filepath.Join(t.TempDir(), "g")
		run(t, "load", database, os.DevNull)
		run(t, "index", "create", database, "x", "-k", "2")
		cmd := exec.CommandContext(t.Context(), "lcdb", "watch", database, "-k", "2")
		in, err := cmd.StdinPipe()
		must(t, err)
		out, err := cmd.StdoutPipe()
		must(t, err)
		must(t, cmd.Start())

		printed := bufio.NewReader(out)
		_, err = io.WriteString(in, "lone lone\n")
		must(t, err)
		if line, err := printed.ReadString('\n'); line != "lone -> lone\n" { // it must not wait for a second edge
			t.Fatal(line, err)
		}
		go pairs(in, 1<<30)
		time.AfterFunc(time.Duration(rng.IntN(300))*time.Millisecond, func() { _ = cmd.Process.Signal(signalFor(round)) })
		text, err := io.ReadAll(printed)
		must(t, err)
		_ = cmd.Wait() // it was killed
		run(t, "check", database)
		if stored, shown := strings.Count(run(t, "cycles", database, "-k", "2"), "\n"), 1+strings.Count(string(text), "\n"); stored > shown {
			t.Fatalf("round %d: %d cycles were printed, and %d are stored", round, shown, stored)
		}
	}
}
