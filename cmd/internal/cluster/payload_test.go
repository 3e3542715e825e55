package cluster

import (
	"encoding/hex"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"go.temporal.io/sdk/client"

	"github.com/lcdb-go/lcdb/query"
)

func TestLargeJobsRunAndATerminatedOneSaysWhy(t *testing.T) {
	t.Setenv("LCDB_TEST_REAL_LIMITS", "1")
	b := newBed(t)
	// As JSON these names take 2.7 MB, which is more than one payload holds.
	var edges, avoid strings.Builder
	for i := range 900 {
		name := fmt.Sprint(strings.Repeat("<", 500), i)
		fmt.Fprintf(&edges, "%s,0\n0,%s\n%d,%d\n", name, name, i/30, i%30)
		avoid.WriteString(" --avoid " + name)
	}
	if err := os.WriteFile(filepath.Join(b.dir, "long.csv"), []byte("from,to\n"+edges.String()), 0o600); err != nil {
		t.Fatal(err)
	}
	b.run("lcdb", "load long long.csv")
	b.startWorker("long")
	for _, line := range []string{"count long -k 4", "top long -k 3"} {
		if got, want := b.run("lcdb-cluster", "submit "+line+" --shards 4"+avoid.String()), b.run("lcdb", line+avoid.String()); got != want {
			t.Errorf("%s:\ngot  %.300q\nwant %.300q", line, got, want)
		}
	}

	id := strings.TrimSpace(b.run("lcdb-cluster", "submit count g -k 3 --detach")) // no worker has g
	c := connection{address: "127.0.0.1:" + b.port}
	err := c.with(t.Context(), func(temporal client.Client) error {
		return temporal.TerminateWorkflow(t.Context(), id, "", "maintenance")
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, complaint, err := b.try("lcdb-cluster", "result "+id); err == nil || !strings.Contains(complaint, "maintenance") {
		t.Errorf("result: %v, %s", err, complaint)
	}
	if status := b.run("lcdb-cluster", "status "+id); !strings.Contains(status, "maintenance") {
		t.Errorf("status: %s", status)
	}
}

func TestAJobThatCannotBeSentIsRefused(t *testing.T) {
	noise := make([]byte, 2<<20)
	_, _ = rand.NewChaCha8([32]byte{}).Read(noise)
	for name, want := range map[string]string{"a\xff": "not UTF-8", hex.EncodeToString(noise): "even when compressed"} {
		err := job{Values: query.Values{"avoid": {name}}}.checkSendable()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestManyLengthsFitAPayloadAndAHistory(t *testing.T) {
	s := state{Done: 1, Counts: map[int]uint64{}}
	for length := range 300_000 {
		s.Counts[length] = uint64(length % 100)
	}
	payload, err := dataConverter.ToPayload(s)
	if size := len(payload.GetData()); err != nil || size > 2<<20 || size*s.roomForShards() > 50<<20 {
		t.Errorf("%d bytes for each of %d shards: %v", size, s.roomForShards(), err)
	}
}

func TestACommandThatCannotBeDividedIsRefusedByName(t *testing.T) {
	root := (&app{}).rootCommand()
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetArgs(strings.Fields("submit features g -k 3 --chronological"))
	if err := root.Execute(); err == nil || !strings.Contains(err.Error(), "features cannot be divided") {
		t.Errorf("got %v", err)
	}
}
