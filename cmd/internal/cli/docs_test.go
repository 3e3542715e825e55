package cli

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// TestTheDocs runs each page's console blocks in a folder of its own, and compares standard output.
// Go blocks must be part of an example that go test runs.
func TestTheDocs(t *testing.T) {
	pages, _ := filepath.Glob("../../../docs/*.md")
	examples, err := os.ReadFile("../../../db/example_test.go")
	must(t, err)
	for _, page := range append(pages, "../../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			content, err := os.ReadFile(page)
			must(t, err)
			must(t, os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../../examples")))
			text := string(content)
			if filepath.Base(page) == "server.md" {
				text = strings.ReplaceAll(text, "http://127.0.0.1:7480", serveLedger(t, dir))
			}
			for _, block := range regexp.MustCompile("(?s)```(console|go|python)\n(.*?)```").FindAllStringSubmatch(text, -1) {
				switch kind, body := block[1], block[2]; {
				case kind == "console":
					runTranscript(t, dir, body)
				case kind == "python" && !strings.Contains(output(t, dir, "python3", "-c", body), "45900"):
					t.Error("the Python example does not print the ring")
				case kind == "go" && !strings.Contains(strings.Join(strings.Fields(string(examples)), " "), strings.Join(strings.Fields(body), " ")):
					t.Errorf("this is not in db/example_test.go:\n%s", body)
				}
			}
			for _, link := range regexp.MustCompile(`\]\(([^):#]+)\)`).FindAllStringSubmatch(text, -1) {
				_, err := os.Stat(filepath.Join(filepath.Dir(page), link[1]))
				must(t, err)
			}
		})
	}
}

func output(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("install %s to run this", program)
	}
	var complaint strings.Builder
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr, cmd.Env = dir, &complaint, append(os.Environ(), "no_proxy=127.0.0.1", "LCDB_TOKEN="+docsToken)
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v: %s", args, err, &complaint)
	}
	return string(out)
}

func runTranscript(t *testing.T, dir, transcript string) {
	t.Helper()
	for _, step := range strings.Split("\n"+transcript, "\n$ ")[1:] {
		command, want, _ := strings.Cut(step, "\n")
		if _, err := exec.LookPath("curl"); err != nil && strings.HasPrefix(command, "curl ") {
			t.Skip(err)
		}
		if got := output(t, dir, "sh", "-c", command); strings.TrimSpace(got) != strings.TrimSpace(want) {
			t.Errorf("$ %s\n%swant:\n%s", command, got, want)
		}
	}
}

const docsToken = "secret"

func serveLedger(t *testing.T, dir string) (address string) {
	t.Helper()
	output(t, dir, "lcdb", "load", "bank.lcdb", "examples/ledger.csv", "--time", "booked")
	return serve(t, dir, "bank.lcdb", "--token", docsToken)
}

func serve(t testing.TB, dir string, args ...string) (address string) {
	t.Helper()
	cmd := exec.Command("lcdb", append([]string{"serve", "--addr", "127.0.0.1:0"}, args...)...)
	cmd.Dir = dir
	said, err := cmd.StderrPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() {
		must(t, cmd.Process.Signal(os.Interrupt))
		must(t, cmd.Wait())
	})
	for lines := bufio.NewScanner(said); address == "" && lines.Scan(); {
		address = regexp.MustCompile(`http://[\d.:]+(/\?token=\w+)?`).FindString(lines.Text())
	}
	return address
}
