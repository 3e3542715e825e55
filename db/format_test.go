package db_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

// testdata/format1 holds the example ledger with two indexes and later changes, and the example
// dependencies as an undirected graph. It must open, unchanged, in every later version.
func TestADatabaseOfFormat1(t *testing.T) {
	readThenWrite(t, 1, func(d *db.DB, isWritable bool) {
		ledger := must1(d.Graph("ledger"))
		if info := must1(ledger.Info()); info.Vertices != 7 || info.Edges != 12 || len(info.Indexes) != 2 || info.Columns["time"] != "booked" {
			t.Errorf("%+v", info)
		}
		var plan, got []string
		rings := query.Query{
			MaxLength: 6, Chronological: true, Window: new(7 * 24 * time.Hour), Ratio: &query.Ratio{Low: 0.9, High: 1}, Sort: true,
			Explain: func(r query.Report) { plan = r.Plan },
		}
		for c, err := range ledger.Cycles(t.Context(), rings) {
			must(t, err)
			e := c.Edges()[1]
			got = append(got, fmt.Sprint(c, " ", e.Time.Format(time.DateTime), " ", e.Amount, " ", e.Label, " ", e.Properties))
		}
		const want = "Harbor Imports -> Späte GmbH -> Harbor Imports 2024-05-02 00:00:00 99.50 wire map[]\n" +
			"Harbor Imports -> Linden Consulting -> Northgate Holdings -> Quarry Trading -> Harbor Imports " +
			"2024-03-02 10:05:00 47250.00 wire map[reference:TX-1003]"
		if strings.Join(got, "\n") != want || strings.Contains(fmt.Sprint(plan), "index") {
			t.Errorf("%q by %q", got, plan)
		}
		if counts := must1(must1(d.Graph("undirected")).Count(t.Context(), query.Query{MaxLength: 4})); fmt.Sprint(counts.ByLength) != "map[2:1 3:2 4:2]" {
			t.Errorf("undirected: %v", counts)
		}
		if isWritable {
			must(t, ledger.Update(t.Context(), func(tx *db.Tx) error { _, err := tx.RemoveVertex("Quarry Trading"); return err }))
			must(t, d.Check(t.Context()))
		}
	})
}

// readThenWrite opens and checks a copy of the database of a released format: for reading, and then for writing.
func readThenWrite(t *testing.T, format int, use func(d *db.DB, isWritable bool)) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "db")
	must(t, os.CopyFS(dir, os.DirFS(fmt.Sprint("testdata/format", format))))
	for _, options := range []*db.Options{{ReadOnly: true}, nil} {
		d := must1(db.Open(dir, options))
		must(t, d.Check(t.Context()))
		use(d, options == nil)
		must(t, d.Close())
	}
}

// releasedDisk returns a stand-in for the disk that holds the database of a released format.
func releasedDisk(t *testing.T, format int) *vfs.MemFS {
	t.Helper()
	files := vfs.NewCrashableMem()
	must1(vfs.Clone(vfs.Default, files, filepath.Join("testdata", fmt.Sprint("format", format)), "/db", vfs.CloneSync))
	root := must1(files.OpenDir("/"))
	must(t, errors.Join(root.Sync(), root.Close()))
	return files
}

// currentFormat is the version that a write leaves.
const currentFormat = 4

func forEarlierFormats(t *testing.T, test func(t *testing.T, format int)) {
	t.Helper()
	for format := 1; format < currentFormat; format++ {
		t.Run(fmt.Sprint("format ", format), func(t *testing.T) { test(t, format) })
	}
}

func addToLedger(ctx context.Context, d *db.DB) error {
	g, err := d.Graph("ledger")
	if err != nil {
		return err
	}
	e := db.Edge{From: "Northgate Holdings", To: "Harbor Imports", Time: time.Date(2024, 3, 5, 0, 0, 0, 0, time.UTC), Amount: "47000"}
	return g.Update(ctx, func(tx *db.Tx) error { return tx.Add(e) })
}

func readFile(t *testing.T, files vfs.FS, path string) string {
	t.Helper()
	file := must1(files.Open(path))
	data, err := io.ReadAll(file)
	must(t, errors.Join(err, file.Close()))
	return string(data)
}

// markedFormat returns the version in the marker, or zero if there is none.
func markedFormat(t *testing.T, files vfs.FS) (format int) {
	t.Helper()
	if _, err := files.Stat("/db/LCDB"); err == nil {
		must1(fmt.Sscanf(readFile(t, files, "/db/LCDB"), "lcdb format %d", &format))
	}
	return format
}

// hasNewerRecord reports whether the ledger's record has a field that the earlier formats lack.
func hasNewerRecord(t *testing.T, files vfs.FS) bool {
	t.Helper()
	raw := must1(pebble.Open("/db/pebble", &pebble.Options{FS: files, Logger: silentLogger{pebble.DefaultLogger}}))
	record, closer, err := raw.Get([]byte("cledger"))
	must(t, err)
	newer := bytes.Contains(record, []byte("\xa5keyed"))
	must(t, errors.Join(closer.Close(), raw.Close()))
	return newer
}

// The new marker over old records is what a crash in the last step leaves.
func TestAnUpgradeKeepsTheFingerprintAndIsFinishedAfterACrash(t *testing.T) {
	forEarlierFormats(t, func(t *testing.T, format int) {
		files := releasedDisk(t, format)
		rewrite(t, files, "/db/LCDB", func(marker []byte) []byte {
			return bytes.Replace(marker, fmt.Append(nil, "format ", format), fmt.Append(nil, "format ", currentFormat), 1)
		})
		d := must1(db.OpenOn(files, false))
		ledger := must1(d.Graph("ledger"))
		before := must1(ledger.Fingerprint(t.Context()))
		must(t, ledger.Update(t.Context(), func(*db.Tx) error { return nil }))
		after := must1(ledger.Fingerprint(t.Context()))
		must(t, errors.Join(d.Check(t.Context()), d.Close()))
		if after != before || !hasNewerRecord(t, files) {
			t.Errorf("the fingerprint went from %s to %s, or the record is old", before, after)
		}
	})
}

// Each round cancels at a later one of the upgrade's operations on its table files.
func TestACancelledUpgradeLeavesTheOldFormat(t *testing.T) {
	forEarlierFormats(t, func(t *testing.T, format int) {
		want := must1(contents(t.Context(), releasedDisk(t, format), true))
		interrupted := 0
		for at := int64(1); ; at += int64(realdata.Effort(5, 1)) {
			files := releasedDisk(t, format)
			ctx, cancel := context.WithCancel(t.Context())
			var operations atomic.Int64
			watched := vfs.WithLogging(files, func(format string, args ...any) {
				operation := fmt.Sprintf(format, args...)
				if strings.Contains(operation, "scratch/") && operations.Add(1) == at {
					cancel()
				}
			})
			d := must1(db.OpenOn(watched, false))
			upgraded := false
			d.OnUpgrade(func(int, int) { upgraded = true })
			err := addToLedger(ctx, d)
			cancel()
			must(t, d.Close())
			if upgraded {
				break
			}
			wantError(t, err, context.Canceled)
			interrupted++
			if markedFormat(t, files) != format || hasNewerRecord(t, files) || must1(contents(t.Context(), files, true)) != want {
				t.Fatalf("cancelled at operation %d, the database is not as it was", at)
			}
			d = must1(db.OpenOn(files, false))
			must(t, errors.Join(d.Check(t.Context()), addToLedger(t.Context(), d), d.Check(t.Context()), d.Close()))
		}
		if interrupted == 0 && format < 3 { // later formats need no copy
			t.Error("no cancellation came during the upgrade")
		}
	})
}

func TestADamagedGraphOfFormat1CanBeRepaired(t *testing.T) {
	files := releasedDisk(t, 1)
	tamper(t, files, 'e', func([]byte) []byte { return nil })
	d := closeAtEnd(t, must1(db.OpenOn(files, false)))
	wantError(t, addToLedger(t.Context(), d), db.ErrDamaged)
	must(t, must1(d.Graph("ledger")).Repair(t.Context()))
	must(t, addToLedger(t.Context(), d))
	must(t, d.Check(t.Context()))
}

func TestADamagedGraphOfFormat2LeavesTheOthersWritable(t *testing.T) {
	files := releasedDisk(t, 2)
	tamper(t, files, 'c', func([]byte) []byte { return nil })
	d := closeAtEnd(t, must1(db.OpenOn(files, false)))
	wantError(t, addToLedger(t.Context(), d), db.ErrDamaged)
	must(t, must1(d.Graph("numbers")).Update(t.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "n1", To: "n2"}) }))
	must(t, d.Drop(t.Context(), "ledger"))
	must(t, d.Check(t.Context()))
}

func TestOnlyAWriteUpgrades(t *testing.T) {
	forEarlierFormats(t, func(t *testing.T, format int) {
		files := releasedDisk(t, format)
		allFiles := func() map[string]string {
			all := map[string]string{}
			eachFile(t, files, "/db", func(path string, _ int64) { all[path] = readFile(t, files, path) })
			return all
		}
		before := allFiles()
		want := must1(contents(t.Context(), files, true))
		if !maps.Equal(allFiles(), before) {
			t.Error("reading has changed a file")
		}
		if got := must1(contents(t.Context(), files, false)); got != want || markedFormat(t, files) != format {
			t.Error("opening for writing has changed the database")
		}

		d := must1(db.OpenOn(files, false))
		backup := filepath.Join(t.TempDir(), "backup")
		must(t, d.Backup(t.Context(), backup))
		if marker := must1(os.ReadFile(filepath.Join(backup, "LCDB"))); !bytes.HasPrefix(marker, fmt.Appendln(nil, "lcdb format", format)) {
			t.Errorf("a backup has the marker %q", marker)
		}
		var notices []string
		d.OnUpgrade(func(from, to int) { notices = append(notices, fmt.Sprint(from, to)) })
		for range 2 {
			must(t, must1(d.Graph("ledger")).Update(t.Context(), func(*db.Tx) error { return nil }))
		}
		must(t, d.Close())
		if got := must1(contents(t.Context(), files, true)); got != want || fmt.Sprint(notices) != fmt.Sprint([]int{format, currentFormat}) || markedFormat(t, files) != currentFormat || !hasNewerRecord(t, files) {
			t.Errorf("after the notices %q the database holds\n%s\nwant\n%s", notices, got, want)
		}
	})
}
