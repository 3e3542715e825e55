package cli

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/kballard/go-shellquote"
	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lcdb-go/lcdb/cmd/internal/apirecord"
	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"lcdb": func() { os.Exit(Main()) }})
}

// TestScripts runs testdata/*.txtar: commands, then what they must print.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata", Cmds: map[string]func(*testscript.TestScript, bool, []string){
		"status":   scriptStatus,
		"gzip":     scriptGzip,
		"complete": scriptComplete,
	}})
}

// status N COMMAND... runs a command that must exit with status N.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	var exit *exec.ExitError
	if err := ts.Exec(args[1], args[2:]...); errors.As(err, &exit) {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// gzip FILE writes FILE.gz.
func scriptGzip(ts *testscript.TestScript, _ bool, args []string) {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(ts.ReadFile(args[0])))
	ts.Check(errors.Join(err, w.Close(), os.WriteFile(ts.MkAbs(args[0]+".gz"), packed.Bytes(), 0o600)))
}

// complete N FILE writes the complete graph on N vertices.
func scriptComplete(ts *testscript.TestScript, _ bool, args []string) {
	n, err := strconv.Atoi(args[0])
	ts.Check(err)
	var text []byte
	for i := range n * n {
		if i/n != i%n {
			text = fmt.Appendf(text, "%d %d\n", i%n, i/n)
		}
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[1]), text, 0o600))
}

// run runs a command line in this process, and returns what it printed.
func run(t *testing.T, args ...string) string {
	t.Helper()
	var out, errs bytes.Buffer
	a := &app{Console: &console.Console{In: strings.NewReader(""), Out: &out, Err: &errs}}
	if status := a.Execute(t.Context(), a.rootCommand(), args); status != 0 {
		t.Fatalf("lcdb %s: status %d: %s", strings.Join(args, " "), status, &errs)
	}
	return out.String()
}

var sizesPattern = regexp.MustCompile(`(\d+) vertices( (\d+) edges)?`)

func TestRealGraphs(t *testing.T) {
	var rows [][]string
	for _, name := range []string{"expected.tsv", "expected-rings.tsv", "expected-paths.tsv", "expected-signs.tsv"} {
		rows = slices.Concat(rows, realdata.Table(t, name))
	}
	for _, row := range rows {
		t.Run(row[0]+" "+row[1], func(t *testing.T) {
			flags, err := shellquote.Split(row[1])
			must(t, err)
			for i := 1; i < len(flags); i++ {
				if flags[i-1] == "--vertices" || flags[i-1] == "--rates" {
					flags[i] = realdata.Path(t, flags[i])
				}
			}
			args := append([]string{"count", realdata.Path(t, row[0]), "--format", "json"}, flags...)
			if got := run(t, args...); !hasCounts([]byte(got), row[2]) || !strings.Contains(got, `"complete":true`) {
				t.Errorf("%s, want %s", got, row[2])
			}
			if sizes := sizesPattern.FindStringSubmatch(strings.ReplaceAll(row[3], ",", "")); sizes != nil {
				info := run(t, "info", args[1], "--format", "json")
				if !strings.Contains(info, `"vertices":`+sizes[1]+",") || (sizes[3] != "" && !strings.Contains(info, `"edges":`+sizes[3]+",")) {
					t.Errorf("%s, want %s", info, sizes[0])
				}
			}
		})
	}
}

func TestTheCommandsAreAsRecorded(t *testing.T) {
	apirecord.Compare(t, "lcdb.txt", apirecord.Flags((&app{}).rootCommand()))
}

func TestRealNettingsAndPackings(t *testing.T) {
	check := func(want string, args ...string) {
		if got := run(t, append(args, "--format", "json")...); !strings.HasPrefix(got, want) {
			t.Errorf("%v: %.80s, want %s", args, got, want)
		}
	}
	for _, row := range realdata.Table(t, "expected-net.tsv") {
		check(`{"owed":`+row[1]+`,"cleared":`+row[2]+",", "net", realdata.Path(t, row[0]))
	}
	for _, row := range realdata.Table(t, "expected-pack.tsv") {
		check(`{"value":`+row[2]+`,"upper_bound":`+row[2]+",", append([]string{"pack", realdata.Path(t, row[0])}, strings.Fields(row[1])...)...)
	}
}
