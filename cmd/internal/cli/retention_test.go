package cli

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
)

func TestTheClockIsWhatEnoughRowsInARowHaveReached(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	c, want := clock{Now: unset}, int64(unset)
	var rows []int64
	for i := range int64(3000) {
		rows = append(rows, i+rng.Int64N(30)+[]int64{0, -5000, 5000}[max(0, rng.IntN(100)-97)])
		if len(rows) >= rowsToAgree {
			want = max(want, slices.Min(rows[len(rows)-rowsToAgree:]))
		}
		if now := c.observe(rows[i]); now > c.Now {
			c.moveTo(now)
		}
		if c = readClock(c.hint(), time.Unix(1, 0)); c.Now != want {
			t.Fatalf("row %d: the clock is %d, want %d", i, c.Now, want)
		}
	}
}

// ledger is a database that is watched in this process.
type ledger struct {
	*testing.T
	path string
}

func newLedger(t *testing.T) ledger { return ledger{t, filepath.Join(t.TempDir(), "g")} }

// rowsAt returns rows for the times from first to last, which close no cycles.
func rowsAt(first, last int) string {
	var rows strings.Builder
	for at := first; at <= last; at++ {
		fmt.Fprintf(&rows, "k%d,a%d,b,%d\n", at, at%7, at)
	}
	return rows.String()
}

const ledgerHeader = "ref,from,to,time\n"

func (l ledger) watchFrom(in io.Reader, status int, flags ...string) (printed, said string) {
	l.Helper()
	var out, errs bytes.Buffer
	a := &app{Console: &console.Console{In: io.MultiReader(strings.NewReader(ledgerHeader), in), Out: &out, Err: &errs}}
	if got := a.Execute(l.Context(), a.rootCommand(), append([]string{"watch", l.path, "-k", "3"}, flags...)); got != status {
		l.Fatalf("status %d, want %d: %s", got, status, &errs)
	}
	return out.String(), errs.String()
}

func (l ledger) watch(rows string, status int, flags ...string) (said string) {
	l.Helper()
	_, said = l.watchFrom(strings.NewReader(rows), status, flags...)
	return said
}

func (l ledger) load(rows string) {
	file := l.path + ".csv"
	must(l.T, os.WriteFile(file, []byte(ledgerHeader+rows), 0o600))
	run(l.T, "load", l.path, file)
}

func (l ledger) holds(least, most int) {
	l.Helper()
	if n := strings.Count(run(l.T, "export", l.path), "\n") - 1; n < least || n > most {
		l.Fatalf("%d edges, want %d to %d", n, least, most)
	}
}

func (l ledger) says(said string, parts ...string) {
	l.Helper()
	for _, part := range parts {
		if !strings.Contains(said, part) {
			l.Fatalf("%q is not in: %s", part, said)
		}
	}
}

func TestFiftyMistypedRowsDeleteNothing(t *testing.T) {
	l, flags := newLedger(t), []string{"--retain", "1000", "--repeats", "skip"}
	l.load(rowsAt(1, 300) + rowsAt(70001, 70060))
	l.watch(rowsAt(80001, 80050)+rowsAt(301, 301)+rowsAt(90001, 90030), 0, flags...)
	l.says(l.watch(rowsAt(90001, 90030), 0, flags...), "30 skipped", "expired 0 edges")
	l.watch(rowsAt(90031, 90050)+rowsAt(302, 400), 0, flags...)
	l.holds(560, 560)
}

func TestRunsOfFewRowsExpireToo(t *testing.T) {
	l := newLedger(t)
	for night := range 20 {
		l.watch(rowsAt(10*night+1, 10*night+10), 0, "--retain", "20")
	}
	l.holds(71, 71)
	l.says(l.watch(rowsAt(5, 5), 0, "--retain", "20"), "left out 1 edge as too old")

	l = newLedger(t)
	l.load(rowsAt(1, 2000))
	l.says(l.watch(rowsAt(2001, 2001), 0, "--retain", "1500"), "expired 298 edges")
}

func TestRowsMistypedIntoThePastDoNotHoldExpiryUp(t *testing.T) {
	var rows strings.Builder
	for at := 100_000; at < 105_000; at += 10 {
		rows.WriteString(rowsAt(at, at+9) + rowsAt(1, 1))
	}
	l := newLedger(t)
	l.watch(rows.String(), 0, "--retain", "900")
	l.holds(951, 961)
}

func TestNoStepExpiresMostOfALargeGraph(t *testing.T) {
	l := newLedger(t)
	l.watch(rowsAt(1, 1200), 0, "--retain", "5000")
	l.says(l.watch(rowsAt(90001, 90100), 1, "--retain", "5000"), "remove DB --before 85001", "not stored from the edge a4 -> b at 90052")
	l.holds(1251, 1251)
	run(t, "remove", l.path, "--before", "85001")
	l.watch(rowsAt(90001, 90100), 0, "--retain", "5000", "--repeats", "skip")
	l.holds(100, 100)
}

func TestAWatchStopsAtARepeat(t *testing.T) {
	l := newLedger(t)
	l.watch("1,a,b,1\n", 0)
	printed, said := l.watchFrom(strings.NewReader("2,b,a,2\n1,a,b,1\n3,c,d,3\n"), 1)
	l.says(printed+said, "a -> b -> a\n", "1 new", "standard input:3", "--repeats skip", "--key", "not stored from the edge a -> b at 1")
	l.holds(2, 2)
}

func TestFeedingACorrectionAgainLeavesTheSameGraph(t *testing.T) {
	rows := "expires,x,y,90000\nstays,x,y,90000\n" + rowsAt(1, 10) + "expires,x,y,10\n" + rowsAt(11, 200) + "stays,x,y,200\n"
	for at := 201; at <= 260; at++ { // the only rows that change anything again are mistyped
		rows += fmt.Sprintf("late%d,x,y,90000\n", at) + rowsAt(at, at)
	}
	for at := 201; at <= 260; at++ {
		rows += fmt.Sprintf("late%d,x,y,260\n", at)
	}
	l := newLedger(t)
	var graphs [2][]string
	for i := range graphs {
		l.watch(rows, 0, "--retain", "100", "--key", "ref")
		graphs[i] = slices.Sorted(strings.Lines(run(t, "export", l.path)))
	}
	if !slices.Equal(graphs[0], graphs[1]) {
		t.Errorf("first %q\nthen %q", graphs[0], graphs[1])
	}
}

func TestCyclesDoNotDependOnHowRowsAreDivided(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 1))
	var rows []string
	for i := range 400 {
		rows = append(rows, fmt.Sprintf("%d,v%d,v%d,%d\n", i, rng.IntN(9), rng.IntN(9), 100+i-rng.IntN(20)-rng.IntN(50)/49*70))
	}
	for _, rules := range [][]string{nil, {"--window", "30", "--distinct"}} {
		flags := append([]string{"--retain", "30", "--repeats", "keep", "--format", "tsv"}, rules...)
		whole, _ := newLedger(t).watchFrom(strings.NewReader(strings.Join(rows, "")), 0, flags...)
		l, inParts := newLedger(t), ""
		for part := range slices.Chunk(rows, 37) {
			printed, _ := l.watchFrom(strings.NewReader(strings.Join(part, "")), 0, flags...)
			inParts += printed
		}
		if whole == "" || !slices.Equal(slices.Sorted(strings.Lines(whole)), slices.Sorted(strings.Lines(inParts))) {
			t.Errorf("%v: %q at once, and %q in parts", rules, whole, inParts)
		}
		counts, _ := newLedger(t).watchFrom(strings.NewReader(strings.Join(rows, "")), 0, append(flags, "--count", "--format", "jsonl")...)
		read, cycles := 0, 0
		for line := range strings.Lines(counts) {
			var f struct{ Row, Cycles int }
			must(t, json.Unmarshal([]byte(line), &f))
			if read, cycles = read+1, cycles+f.Cycles; f.Row != read {
				t.Fatalf("%v: line %d is %s", rules, read, line)
			}
		}
		if read != len(rows) || cycles != strings.Count(whole, "\n") {
			t.Errorf("%v: %d rows count %d cycles, and %d were printed", rules, read, cycles, strings.Count(whole, "\n"))
		}
	}
}
