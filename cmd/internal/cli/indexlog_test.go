package cli

import (
	"bufio"
	"context"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

func TestAFollowersTableHoldsWhatAnEmptyGraphGainsLater(t *testing.T) {
	t.Parallel()
	database, file := filepath.Join(t.TempDir(), "g"), filepath.Join(t.TempDir(), "edges.csv")
	give := func(command, text string, flags ...string) {
		must(t, os.WriteFile(file, []byte(text), 0o600))
		run(t, append([]string{command, database, file}, flags...)...)
	}
	give("load", "from,to\n")
	run(t, "index", "create", database, "loops", "-k", "1", "--per-edge", "--log", "1h")

	ctx, interrupt := context.WithTimeout(t.Context(), time.Minute)
	defer interrupt()
	printed, out := io.Pipe()
	status := make(chan int, 1)
	go func() {
		a := &app{Console: &console.Console{In: strings.NewReader(""), Out: out, Err: io.Discard}}
		status <- a.Execute(ctx, a.rootCommand(), []string{"index", "log", database, "loops", "--follow", "--format", "csv"})
		_ = out.Close()
	}()
	lines := bufio.NewScanner(printed)
	await := func(pattern string) {
		t.Helper()
		if !lines.Scan() || !regexp.MustCompile("^"+pattern+"$").MatchString(lines.Text()) {
			t.Errorf("got %q, want %s", lines.Text(), pattern)
		}
	}
	give("add", "from,to,time,seq\na,a,17,x\n", "--keep", "seq", "--time-unit", "ms")
	await("seq,event,at,from,to,time,amount,label,key,span,min_amount,other_properties,prop:seq")
	await("1,came,[^,]+,a,a,17,,,,0,,,x")
	give("add", "from,to,amount,note\nb,b,5,y\n", "--keep", "note", "--time", "none")
	await(`2,came,[^,]+,b,b,,5,,,,5,"{""note"":""y""}",`)
	interrupt()
	if lines.Scan() || <-status != console.StatusInterrupted {
		t.Errorf("the follower did not end as interrupted, after %q", lines.Text())
	}
}
