//go:build unix

package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/lcdb-go/lcdb/cmd/internal/console"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// changeCommands are run on a database g, beside a file of further edges.
var changeCommands = []string{
	"add g more.txt",
	"remove g --vertex web",
	"load g more.txt --replace",
	"watch g -k 1 < more.txt",
	"shell g < script.txt",
	"index create g y -k 3",
	"index drop g x",
	"drop g",
	"optimize g",
}

func folderForChanges(t *testing.T) (dir string) {
	t.Helper()
	dir = t.TempDir()
	var more strings.Builder
	pairs(&more, 600)
	must(t, os.WriteFile(filepath.Join(dir, "more.txt"), []byte(more.String()), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "script.txt"), []byte("begin\nadd more.txt\ncommit\n"), 0o600))
	run(t, "load", filepath.Join(dir, "g"), "../../../examples/dependencies.txt")
	run(t, "index", "create", filepath.Join(dir, "g"), "x", "-k", "2")
	return dir
}

// changeCopy runs a command on a copy of the folder, after some words for the shell. It returns the status, what was
// said, and the edges and indexes that the graph has then.
func changeCopy(t *testing.T, original, before, command string) (status int, said, state string) {
	t.Helper()
	dir := t.TempDir()
	must(t, os.CopyFS(dir, os.DirFS(original)))
	cmd := exec.CommandContext(t.Context(), "sh", "-c", before+"; exec lcdb "+command)
	cmd.Dir = dir
	text, _ := cmd.CombinedOutput()
	var out bytes.Buffer
	a := &app{Console: &console.Console{Out: &out, Err: io.Discard}}
	a.Execute(t.Context(), a.rootCommand(), []string{"export", filepath.Join(dir, "g"), "--format", "csv"})
	lines := strings.Split(out.String(), "\n")
	out.Reset()
	a.Execute(t.Context(), a.rootCommand(), []string{"index", "list", filepath.Join(dir, "g"), "--format", "json"})
	slices.Sort(lines)
	return cmd.ProcessState.ExitCode(), string(text), fmt.Sprint(lines, strings.Count(out.String(), `"name"`))
}

// A limit on the size of files makes different writes fail, from the first to the last.
func TestTheStatusOfAChangeTellsWhetherItIsStored(t *testing.T) {
	dir := folderForChanges(t)
	_, _, old := changeCopy(t, dir, ":", "--version")
	for _, command := range changeCommands {
		t.Run(command, func(t *testing.T) {
			t.Parallel()
			// A folder in the marker's way stops only the last step of closing.
			status, said, changed := changeCopy(t, dir, "mkdir g/LCDB.new", command)
			if status != 0 || !strings.Contains(said, "could not be tidied") || (changed == old) != (command == "optimize g") {
				t.Fatalf("without a marker: status %d: %s", status, said)
			}
			for blocks := 1; blocks < 100; blocks += 1 + blocks*realdata.Effort(16, 1)/8 {
				status, said, state := changeCopy(t, dir, fmt.Sprint("ulimit -f ", blocks), command)
				inParts := strings.HasPrefix(command, "watch")
				if (status == 0 && state != changed) || (status == 1 && state != old && !inParts) || (status > 1 && status != console.StatusUnknown) {
					t.Errorf("%d blocks: status %d, unchanged %v: %s", blocks, status, state == old, said)
				}
			}
		})
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestAChangeWhoseReportCannotBeWrittenSucceeds(t *testing.T) {
	database := filepath.Join(folderForChanges(t), "g")
	for _, args := range [][]string{{"add", database, "--edge", "a,b"}, {"remove", database, "--vertex", "a"}, {"shell", database}} {
		var said bytes.Buffer
		a := &app{Console: &console.Console{In: strings.NewReader("begin\nadd --edge c,d\ncommit\n"), Out: fullDisk{}, Err: &said}}
		if status := a.Execute(t.Context(), a.rootCommand(), args); status != 0 || !strings.Contains(said.String(), "the change was made") {
			t.Errorf("%s: status %d: %s", args[0], status, &said)
		}
	}
}
