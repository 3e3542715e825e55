package cli

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

// completeDatabase returns a database with more cycles than any search can list.
func completeDatabase(t *testing.T) string {
	t.Helper()
	var text []byte
	for i := range 20 * 20 {
		text = fmt.Appendf(text, "v%d v%d\n", i/20, i%20)
	}
	file := filepath.Join(t.TempDir(), "edges.txt")
	if err := os.WriteFile(file, text, 0o600); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "db")
	run(t, "load", path, file)
	return path
}

// runBlocked runs lcdb with all three streams on pipes that nobody attends to, and returns its status.
// If there is input, it is written and standard input is closed.
func runBlocked(t *testing.T, input string, args ...string) int {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 30*time.Second)
	defer cancel()
	cmd := exec.CommandContext(ctx, "lcdb", args...)
	var err error
	if input == "" {
		_, err = cmd.StdinPipe()
	} else {
		cmd.Stdin = strings.NewReader(input)
	}
	if err == nil {
		_, err = cmd.StdoutPipe()
	}
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stderr = cmd.Stdout
	_ = cmd.Run() // the status tells
	return cmd.ProcessState.ExitCode()
}

func TestATimeoutEndsABlockedCommandAndChangesNothing(t *testing.T) {
	path := completeDatabase(t)
	before := run(t, "export", path)
	check := func(args ...string) {
		t.Helper()
		if status := runBlocked(t, "", append(args, "--timeout", "100ms")...); status != 3 {
			t.Errorf("%v: status %d, want 3", args, status)
		}
	}
	check("cycles", path, "-k", "9")
	check("count", "-", "-k", "3")
	check("add", path, "-", "--edge", "p,q")
	check("remove", path, "-", "--edge", "v1,v2")

	holder, err := db.Open(path, nil)
	if err != nil {
		t.Fatal(err)
	}
	check("add", path, "--edge", "p,q", "--wait", "1h")
	check("index", "create", path, "x", "-k", "2", "--wait", "1h")
	if status := runBlocked(t, "p q\n", "watch", path, "-k", "2", "--wait", "1h", "--timeout", "100ms"); status != 3 {
		t.Errorf("watch: status %d, want 3", status)
	}
	if err := holder.Close(); err != nil {
		t.Fatal(err)
	}
	if run(t, "export", path) != before {
		t.Error("the graph has changed")
	}
}

func TestWatchStoresAnEdgeWhoseSearchTimesOut(t *testing.T) {
	path := completeDatabase(t)
	cmd := exec.CommandContext(t.Context(), "lcdb", "watch", path, "-k", "15", "--timeout", "200ms")
	cmd.Stdin = strings.NewReader("v1 p\np v2\nq r\n")
	var messages strings.Builder
	cmd.Stderr = &messages
	_ = cmd.Run() // the status tells
	if cmd.ProcessState.ExitCode() != 3 || !strings.Contains(messages.String(), "search for the edge p -> v2") {
		t.Errorf("%v: %s", cmd.ProcessState, &messages)
	}
	if edges := run(t, "export", path); !strings.Contains(edges, "p,v2") || !strings.Contains(edges, "q,r") {
		t.Error("an edge was lost")
	}
	if status := runBlocked(t, "v1 s\ns v2\n", "watch", path, "-k", "15", "--timeout", "200ms"); status != 3 {
		t.Errorf("with blocked output: status %d, want 3", status)
	}
}
