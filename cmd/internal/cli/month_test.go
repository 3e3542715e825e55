//go:build unix

package cli

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// nightlyJob runs the manual's recipe through the real program.
type nightlyJob struct {
	*testing.T
	rng     *rand.Rand
	path    string
	keyed   bool
	printed strings.Builder // this night
}

type transfer struct {
	ref, from, to string
	at            time.Time
	amount        int
}

const (
	nights        = 30
	firstCurrency = 24 // the night from which files have that column
)

func dayOf(night int) time.Time { return time.Date(2024, 3, 1+night, 0, 0, 0, 0, time.UTC) }

// transfersOf returns a day's rows, slightly out of order. The same accounts have a ring early and late in the month.
func transfersOf(rng *rand.Rand, night int) (rows []transfer) {
	for i := range 120 {
		at := dayOf(night).Add(time.Duration(i*700+rng.IntN(2000)) * time.Second)
		rows = append(rows, transfer{fmt.Sprint(night, "-", i), fmt.Sprint("a", rng.IntN(60)), fmt.Sprint("a", rng.IntN(60)), at, 100 + rng.IntN(50000)})
	}
	if amount := map[int]int{14: 10, 21: 900000}[night]; amount > 0 {
		rows[0].from, rows[0].to, rows[0].amount = "mule", "shell", amount
		rows[1].from, rows[1].to, rows[1].amount = "shell", "mule", amount
	}
	return rows
}

func fileOf(night int, rows []transfer) string {
	column, cell := "", ""
	if night >= firstCurrency {
		column, cell = ",coin", ",yen"
	}
	text := []byte("ref,from,to,time,amount" + column + "\n")
	for _, r := range rows {
		text = fmt.Appendf(text, "%s,%s,%s,%s,%d%s\n", r.ref, r.from, r.to, r.at.Format(time.RFC3339), r.amount, cell)
	}
	return string(text)
}

func (j *nightlyJob) watchCommand(retain string) *exec.Cmd {
	safety := "--repeats=skip"
	if j.keyed {
		safety = "--key=ref"
	}
	cmd := exec.CommandContext(j.Context(), "lcdb", "watch", j.path, "-k", "3", "--window", "2d", "--distinct", "--retain", retain, "--keep", "all", "--format", "tsv", safety)
	cmd.Stdout = &j.printed
	return cmd
}

func (j *nightlyJob) expect(status int, cmd *exec.Cmd, input string) {
	j.Helper()
	var said bytes.Buffer
	cmd.Stdin, cmd.Stderr = strings.NewReader(input), &said
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		j.Fatalf("%v: %v, want status %d: %s", cmd.Args, err, status, &said)
	}
}

func (j *nightlyJob) watch(file string) { j.Helper(); j.expect(0, j.watchCommand("10d"), file) }

func (j *nightlyJob) change(verb, file string) {
	j.Helper()
	j.expect(0, exec.CommandContext(j.Context(), "lcdb", verb, j.path, "-"), file)
}

// crash feeds a watch piece by piece, and kills it at some point.
func (j *nightlyJob) crash(file string) {
	cmd := j.watchCommand("10d")
	in, err := cmd.StdinPipe()
	must(j.T, err)
	must(j.T, cmd.Start())
	for piece := range slices.Chunk([]byte(file[:j.rng.IntN(len(file))]), 300) {
		_, err := in.Write(piece)
		must(j.T, err)
		time.Sleep(time.Duration(j.rng.IntN(4000)) * time.Microsecond)
	}
	must(j.T, cmd.Process.Kill())
	_ = cmd.Wait()              // it was killed
	j.printed.WriteString("\n") // perhaps within a line
}

func (j *nightlyJob) loseOutput(file string) {
	reader, writer, err := os.Pipe()
	must(j.T, err)
	must(j.T, reader.Close())
	defer writer.Close()
	cmd := j.watchCommand("10d")
	cmd.Stdout = writer
	j.expect(1, cmd, file)
}

// stumbleThrough gets through a night with one kind of mishap, and often a crash.
func (j *nightlyJob) stumbleThrough(night int, rows []transfer) {
	var strays []transfer // to be removed in the morning
	switch at := j.rng.IntN(len(rows)); night % 6 {
	case 0: // a forgotten unit, and the wrong one
		j.expect(2, j.watchCommand("10"), fileOf(night, rows))
		j.expect(2, j.watchCommand("10m"), fileOf(night, rows))
	case 1:
		j.loseOutput(fileOf(night, rows))
	case 2: // a wrong month on fifty rows, and no date on another
		defer run(j.T, "remove", j.path, "--vertex", "x", "--vertex", "y")
		for i := range rowsToAgree - 1 {
			strays = append(strays, transfer{fmt.Sprint("typo", i), "x", "y", rows[at].at.AddDate(0, 5, 0), i + 1})
		}
		rows = slices.Insert(slices.Clone(rows), at, append(slices.Clone(strays), transfer{"blank", "x", "y", time.Unix(0, 0).UTC(), 1})...)
	case 3: // a wrong amount, which a key corrects in the same file
		wrong := rows[at]
		wrong.amount = 12
		rows = slices.Insert(slices.Clone(rows), at, wrong)
		if !j.keyed {
			strays = append(strays, wrong)
		}
	case 4: // delivered thrice
		defer j.change("add", fileOf(night, rows))
		defer j.watch(fileOf(night, rows))
	}
	for j.rng.IntN(2) == 0 {
		j.crash(fileOf(night, rows))
	}
	j.watch(fileOf(night, rows))
	if strays != nil {
		j.change("remove", fileOf(night, strays))
	}
}

func TestAMonthOfMishapsEndsAsACleanOne(t *testing.T) {
	for seed := range uint64(realdata.Effort(2, 20)) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			days := rand.New(rand.NewPCG(seed, 5))
			clean := &nightlyJob{T: t, path: filepath.Join(t.TempDir(), "g"), keyed: seed%2 == 0}
			rough := &nightlyJob{T: t, path: filepath.Join(t.TempDir(), "g"), keyed: clean.keyed, rng: rand.New(rand.NewPCG(seed, 6))}
			for night := range nights {
				rows := transfersOf(days, night)
				clean.printed.Reset()
				rough.printed.Reset()
				clean.watch(fileOf(night, rows))
				rough.stumbleThrough(night, rows)
				wanted, printed := slices.Collect(strings.Lines(clean.printed.String())), slices.Collect(strings.Lines(rough.printed.String()))
				if len(wanted) == 0 || (rows[0].from == "mule" && !slices.Contains(wanted, "mule\tshell\n")) {
					t.Fatalf("night %d of the clean month has the rings %q", night, wanted)
				}
				for _, ring := range wanted {
					if !slices.Contains(printed, ring) {
						t.Fatalf("night %d: %q was never printed", night, ring)
					}
				}
			}
			run(t, "check", rough.path)
			got, want := run(t, "export", rough.path), run(t, "export", clean.path)
			surplus := map[string]int{}
			for edge := range strings.Lines(got) {
				surplus[edge]++
			}
			for edge := range strings.Lines(want) {
				surplus[edge]--
			}
			for edge, n := range surplus {
				if n != 0 {
					t.Fatalf("%q is stored %+d times more than in the clean month", edge, n)
				}
			}
			if edges, inYen := strings.Count(got, "\n"), strings.Count(got, "yen"); edges < 1200 || edges > 1300 || inYen != 120*(nights-firstCurrency) {
				t.Errorf("%d edges are left, %d with the new column", edges, inYen)
			}
		})
	}
}

func TestAWatchSkipsTheOtherSideOfAStatement(t *testing.T) {
	j := &nightlyJob{T: t, path: filepath.Join(t.TempDir(), "g")}
	for _, side := range []string{"a,b,2024-03-01,-50\n", "b,a,2024-03-01,50\n"} {
		j.expect(0, exec.CommandContext(t.Context(), "lcdb", "watch", j.path, "-k", "2", "--statements"), "from,to,time,amount\n"+side)
	}
	if got := run(t, "export", j.path); strings.Count(got, "\n") != 2 {
		t.Errorf("want one edge: %s", got)
	}
}
