package cluster

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"time"

	"github.com/spf13/cobra"

	"go.temporal.io/sdk/client"

	"github.com/lcdb-go/lcdb/cmd/internal/apirecord"
	"github.com/lcdb-go/lcdb/cmd/internal/cli"
)

// The test binary stands in for both programs.
func TestMain(m *testing.M) {
	switch os.Getenv("LCDB_TEST_AS") {
	case "lcdb":
		os.Exit(cli.Main())
	case "lcdb-cluster":
		if os.Getenv("LCDB_TEST_REAL_LIMITS") == "" {
			mostPending, shardsPerRun = 8, 25
		}
		os.Exit(Main())
	}
	os.Exit(m.Run())
}

// bed is a Temporal server on loopback, and a database with a copy.
type bed struct {
	*testing.T
	dir, port string
	server    *exec.Cmd
}

func (b *bed) command(program string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(b.Context(), os.Args[0], args...)
	cmd.Dir = b.dir
	cmd.Env = append(os.Environ(), "LCDB_TEST_AS="+program, "TEMPORAL_ADDRESS=127.0.0.1:"+b.port, "LCDB_FOLDER=jobs",
		"TEMPORAL_CONFIG_FILE="+filepath.Join(b.dir, "none.toml"))
	return cmd
}

func (b *bed) try(program, line string) (out, complaint string, err error) {
	var errs bytes.Buffer
	cmd := b.command(program, strings.Fields(line)...)
	cmd.Stderr = &errs
	text, err := cmd.Output()
	return string(text), errs.String(), err
}

func (b *bed) run(program, line string) string {
	b.Helper()
	out, complaint, err := b.try(program, line)
	if err != nil {
		b.Fatalf("%s %s: %v: %s", program, line, err, complaint)
	}
	return out
}

func (b *bed) start(cmd *exec.Cmd) *exec.Cmd {
	b.Helper()
	if err := cmd.Start(); err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() { kill(cmd) })
	return cmd
}

func kill(cmd *exec.Cmd) {
	_ = cmd.Process.Kill() // it may be dead already
	_ = cmd.Wait()
}

func (b *bed) eventually(what string, holds func() bool) {
	b.Helper()
	for deadline := time.Now().Add(90 * time.Second); !holds(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.Fatalf("gave up waiting for %s", what)
		}
	}
}

func (b *bed) startServer() {
	b.server = exec.Command("temporal", "server", "start-dev", "--ip", "127.0.0.1", "--port", b.port, "--headless",
		"--db-filename", filepath.Join(b.dir, "temporal.db"), "--dynamic-config-value", "frontend.enableServerVersionCheck=false")
	b.server.Env = append(os.Environ(), "TEMPORAL_VERSION_CHECK_DISABLED=1")
	b.start(b.server)
	b.eventually("the server", func() bool {
		c := connection{address: "127.0.0.1:" + b.port}
		return c.with(b.Context(), func(temporal client.Client) error {
			ctx, cancel := context.WithTimeout(b.Context(), 2*time.Second)
			defer cancel()
			_, err := temporal.DescribeTaskQueue(ctx, "any", 1)
			return err
		}) == nil
	})
}

func (b *bed) load(name string, seed uint64) {
	rng, text := rand.New(rand.NewPCG(seed, 1)), "from,to,time\n\"a\nb\",0,1\n0,\"a\nb\",2\n"
	for range 1500 {
		text += fmt.Sprintf("%d,%d,%d\n", rng.IntN(1+rng.IntN(120)), rng.IntN(1+rng.IntN(120)), rng.IntN(1000))
	}
	if err := os.WriteFile(filepath.Join(b.dir, "edges.csv"), []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	b.run("lcdb", "load "+name+" edges.csv")
}

func newBed(t *testing.T) *bed {
	if _, err := exec.LookPath("temporal"); err != nil {
		t.Skip("install the temporal command to run this")
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	b := &bed{T: t, dir: t.TempDir(), port: fmt.Sprint(listener.Addr().(*net.TCPAddr).Port)}
	_ = listener.Close()
	b.load("g", 1)
	b.run("lcdb", "backup g copy")
	b.startServer()
	return b
}

func (b *bed) startWorker(database string) *exec.Cmd {
	return b.start(b.command("lcdb-cluster", "worker", database, "--threads", "1"))
}

func TestWorkersGiveTheAnswerOfOneProcess(t *testing.T) {
	b := newBed(t)
	b.load("other", 2)
	stranger := b.startWorker("other")
	if _, complaint, err := b.try("lcdb-cluster", "submit count g -k 3"); err == nil || !strings.Contains(complaint, "differs from the job's graph") {
		t.Errorf("with only a wrong copy: %v, %s", err, complaint)
	}
	first, _ := b.startWorker("copy"), b.startWorker("copy")
	for _, line := range []string{
		"count g -k 6 --format json", "top g -k 4 -n 0 --format csv", "top g -k 4 --edges --through 0",
		"cycles g -k 4", "cycles g -k 4 --chronological --window 200 --format csv",
		"cycles g -k 4 --highest span --limit 9 --distinct --format csv", "cycles g -k 3 --lowest length --chordless",
	} {
		if got, want := b.run("lcdb-cluster", "submit "+line+" --shards 7"), b.run("lcdb", line); got != want {
			t.Errorf("%s:\ngot  %.300q\nwant %.300q", line, got, want)
		}
	}
	kill(stranger)

	const line = "cycles g -k 5 --format tsv"
	id := strings.TrimSpace(b.run("lcdb-cluster", "submit "+line+" --shards 120 --detach"))
	reaches := func(shard int) func() bool {
		return func() bool {
			_, err := os.Stat(receiptPath(filepath.Join(b.dir, "jobs", id), shard))
			return err == nil
		}
	}
	b.eventually("the first shards", reaches(10))
	kill(first)
	b.startWorker("copy")
	b.eventually("more shards", reaches(45))
	kill(b.server)
	b.startServer()
	if got, want := b.run("lcdb-cluster", "result "+id), b.run("lcdb", line); got != want {
		t.Errorf("after the deaths of a worker and the server: %d bytes, want %d", len(got), len(want))
	}
	if status := b.run("lcdb-cluster", "status "+id); !strings.Contains(status, "completed") {
		t.Errorf("status: %s", status)
	}

	if _, note, err := b.try("lcdb-cluster", "cancel "+id); err != nil || !strings.Contains(note, "had already finished") {
		t.Errorf("cancelling a finished job: %v, %s", err, note)
	}

	id = strings.TrimSpace(b.run("lcdb-cluster", "submit count g -k 30 --detach"))
	b.run("lcdb-cluster", "cancel "+id)
	if _, complaint, err := b.try("lcdb-cluster", "result "+id); err == nil || !strings.Contains(complaint, "cancelled") {
		t.Errorf("a cancelled job: %v, %s", err, complaint)
	}
}

func TestAJobWaitsForItsBusyWorkerAlthoughAStrangerRefusesIt(t *testing.T) {
	b := newBed(t)
	b.load("other", 2)
	b.startWorker("copy")
	submit := func(line string) string { return strings.TrimSpace(b.run("lcdb-cluster", "submit "+line+" --detach")) }
	b.run("lcdb-cluster", "submit count g -k 3")
	endless := submit("count g -k 30")
	b.startWorker("other")
	b.run("lcdb-cluster", "submit count other -k 3")

	var waiting []string
	for range 8 { // either worker may be shown a job
		waiting = append(waiting, submit("count g -k 4"))
	}
	time.Sleep(patience + 2*time.Second)
	b.run("lcdb-cluster", "cancel "+endless)
	want := b.run("lcdb", "count g -k 4")
	for _, id := range waiting {
		if got := b.run("lcdb-cluster", "result "+id); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAShardThatRunsTwiceChangesNothingAndDamageIsFound(t *testing.T) {
	dir, j := t.TempDir(), job{ID: "j", Kind: cyclesJob, Shards: 1}
	for _, text := range []string{"first\n", "second\n"} {
		if n, err := writePart(dir, j, 1, func(w io.Writer) (uint64, error) { _, err := io.WriteString(w, text); return uint64(len(text)), err }); n != 6 || err != nil {
			t.Fatal(n, err)
		}
	}
	var got bytes.Buffer
	if err := writeManifest(dir, j); err != nil || writeResult(&got, dir, state{Job: j}) != nil || got.String() != "first\n" {
		t.Fatalf("%q, %v", &got, err)
	}
	if err := os.WriteFile(filepath.Join(dir, "j", partName(j, 1)), []byte("frist\n"), 0o600); err != nil || writeResult(&got, dir, state{Job: j}) == nil {
		t.Error("a changed part went unnoticed", err)
	}
	if _, err := jobFolder(dir, job{ID: "../elsewhere"}); err == nil {
		t.Error("a job chose a folder outside the shared one")
	}
}

func TestFlagsOverruleTheEnvironment(t *testing.T) {
	t.Setenv("TEMPORAL_CONFIG_FILE", filepath.Join(t.TempDir(), "none.toml"))
	t.Setenv("TEMPORAL_ADDRESS", "127.0.0.1:1")
	t.Setenv("TEMPORAL_NAMESPACE", "from-environment")
	c := connection{namespace: "from-flag", apiKey: "key"}
	c.tls.ServerName = "name"
	o, err := c.options()
	if err != nil || o.HostPort != "127.0.0.1:1" || o.Namespace != "from-flag" || o.Credentials == nil || o.ConnectionOptions.TLS.ServerName != "name" {
		t.Errorf("%+v, %v", o, err)
	}

	t.Setenv("TEMPORAL_TLS", "true")
	for flags, want := range map[string]bool{"": true, "--tls=false": false, "--tls=false --api-key key": false} {
		c, cmd := connection{}, &cobra.Command{}
		c.addFlags(cmd)
		parseErr := cmd.ParseFlags(strings.Fields(flags))
		o, err := c.options()
		if uses := o.ConnectionOptions.TLS != nil || (o.Credentials != nil && !o.ConnectionOptions.TLSDisabled); uses != want || parseErr != nil || err != nil {
			t.Errorf("with the flags %q, TLS is %v; %v, %v", flags, uses, parseErr, err)
		}
	}
}

func TestTheCommandsAreAsRecorded(t *testing.T) {
	apirecord.Compare(t, "lcdb-cluster.txt", apirecord.Flags((&app{}).rootCommand()))
}
