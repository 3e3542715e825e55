package disk

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("got %v, want %v", err, want)
	}
}

// The tests' databases own one area.
var owned = []keyspace.Area{1}

func open(f Folder, access Access) (*Database, error) {
	folder, err := f.Lock(context.Background(), access, Patience{Wait: 20 * time.Millisecond})
	if err != nil {
		return nil, err
	}
	return folder.Open(1<<20, func(pebble.Reader) ([]keyspace.Area, error) { return owned, nil })
}

func mustOpen(t *testing.T, f Folder, access Access) *Database {
	t.Helper()
	d, err := open(f, access)
	must(t, err)
	return d
}

var recordKey = keyspace.Record("g")

func set(d *Database, value string) error {
	batch := d.Db.NewBatch()
	return cmp.Or(batch.Set(recordKey, []byte(value), nil), d.Commit(batch))
}

func stored(t *testing.T, f Folder, key []byte) string {
	t.Helper()
	d := mustOpen(t, f, Read)
	value, err := Get(d.Db, key)
	must(t, errors.Join(err, d.Close(owned)))
	return string(value)
}

func TestOpenTouchesNothingThatIsNotOurs(t *testing.T) {
	for _, c := range []struct {
		file, text, path string
		want             error
	}{
		{"202401.log", "precious", "", ErrNotDatabase},
		{"202401.log", "precious", "202401.log", ErrNotDatabase},
		{"202401.log", "precious", "missing", ErrNoDatabase},
		{markerFile, fmt.Sprintf("lcdb format %d\nwhatever follows\n", FormatVersion+1), "", codec.ErrNewerFormat},
		{markerFile, "lcdb format 1\n", "", codec.ErrDamaged},
	} {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, c.file), []byte(c.text), 0o600))
		for _, access := range []Access{Read, Write, Create} {
			if access != Create || c.path != "missing" {
				_, err := open(Folder{vfs.Default, filepath.Join(dir, c.path)}, access)
				wantError(t, err, c.want)
			}
		}
		if entries, _ := os.ReadDir(dir); len(entries) != 1 {
			t.Errorf("%+v: the folder now holds %v", c, entries)
		}
	}
}

func TestManyReadersBesideOneWriter(t *testing.T) {
	f, link := Folder{vfs.Default, t.TempDir()}, Folder{vfs.Default, filepath.Join(t.TempDir(), "link")}
	must(t, os.Symlink(f.Path, link.Path))
	writer := mustOpen(t, f, Create)
	_, err := open(link, Write)
	wantError(t, err, ErrInUse)
	if !f.CanShare() {
		t.Skip("here a writer keeps readers out")
	}
	for _, folder := range []Folder{f, link} {
		reader := mustOpen(t, folder, Read)
		defer func() { must(t, reader.Close(nil)) }()
		wasCurrent := reader.IsCurrent()
		must(t, writer.Commit(writer.Db.NewBatch()))
		if !wasCurrent || reader.IsCurrent() || reader.commits != writer.commits-1 || !writer.Continues(reader) {
			t.Errorf("a reader of %d commits, beside a writer of %d, was current: %v", reader.commits, writer.commits, wasCurrent)
		}
	}
	must(t, writer.Close(owned))
	must(t, mustOpen(t, f, Write).Close(owned))
}

func TestAFullDiskKillsTheEngineAndLosesNoCommit(t *testing.T) {
	f := Folder{vfs.NewMem(), "/db"}
	var full atomic.Bool
	d := mustOpen(t, Folder{errorfs.Wrap(f.Fs, errorfs.InjectorFunc(func(op errorfs.Op) error {
		if full.Load() && op.Kind.ReadOrWrite() == errorfs.OpIsWrite {
			return syscall.ENOSPC
		}
		return nil
	})), f.Path}, Create)
	must(t, set(d, "kept"))
	full.Store(true)
	if err := set(d, "lost"); !errors.Is(err, syscall.ENOSPC) || errors.Is(err, ErrUnknownOutcome) {
		t.Error(err)
	}
	full.Store(false)
	wantError(t, set(d, "too late"), syscall.ENOSPC)
	wantError(t, d.Close(owned), syscall.ENOSPC)
	if got := stored(t, f, recordKey); got != "kept" {
		t.Error(got)
	}
}

func TestAFatalFaultOrAPanicOfPebbleIsAnError(t *testing.T) {
	for _, fail := range []func(*Database){func(d *Database) { d.Fatalf("at last: %v", syscall.EIO) }, func(*Database) { panic(syscall.EIO) }} {
		d := mustOpen(t, Folder{vfs.NewMem(), "/db"}, Create)
		wantError(t, d.unlessDead(func() error { fail(d); return nil }), syscall.EIO)
		wantError(t, d.Close(owned), syscall.EIO)
	}
}

func TestAMissingCommitIsDamage(t *testing.T) {
	for _, claimMore := range []func(Folder){
		func(f Folder) { must(t, f.writeMarker(marker{FormatVersion, 2})) },
		func(f Folder) { (&commitCount{Folder: f}).note(2) },
	} {
		f := Folder{vfs.NewMem(), "/db"}
		d := mustOpen(t, f, Create)
		must(t, cmp.Or(set(d, "one"), d.Close(owned)))
		claimMore(f)
		_, err := open(f, Write)
		wantError(t, err, codec.ErrDamaged)
	}
}

// fill gives the area one key, which is also its value.
func fill(t *testing.T, begin func() (*Tables, error), text string) keyspace.Area {
	t.Helper()
	tables, err := begin()
	must(t, err)
	must(t, cmp.Or(tables.Write(t.Context(), func(w pairs.Setter) error { return w.Set([]byte(text), []byte(text)) }), tables.Ingest()))
	return tables.Area
}

func TestOnlyOwnedAreasOutliveAWriterOrReachABackup(t *testing.T) {
	f, backup := Folder{vfs.NewMem(), "/db"}, Folder{vfs.Default, t.TempDir()}
	d := mustOpen(t, f, Create)
	all := []keyspace.Area{fill(t, d.NewArea, "x"), fill(t, d.NewArea, "x"), fill(t, d.NewRun, "x"), fill(t, d.NewRun, "x")}
	kept := []keyspace.Area{all[1], all[2]}
	must(t, set(d, "record"))
	snapshot := d.NewSnapshot()
	must(t, d.Backup(t.Context(), backup.Path, snapshot, kept))
	snapshot.Release()
	must(t, d.Close(kept))
	for _, area := range all {
		for _, f := range []Folder{f, backup} {
			if got := stored(t, f, area.Key([]byte("x"))); (got == "x") != slices.Contains(kept, area) {
				t.Errorf("%s: area %d holds %q", f.Path, area, got)
			}
		}
	}
}

func TestAfterEraseNoFileHoldsAFreedAreaOrAnOldRecord(t *testing.T) {
	const secret = "zQ7xKw9"
	f := Folder{vfs.Default, t.TempDir()}
	holders := func() (paths []string) {
		all, _ := filepath.Glob(filepath.Join(f.Path, pebbleFolder, "*"))
		return slices.DeleteFunc(all, func(path string) bool {
			data, _ := os.ReadFile(path)
			return !bytes.Contains(data, []byte(secret))
		})
	}
	d := mustOpen(t, f, Create)
	must(t, cmp.Or(set(d, secret), d.Free(fill(t, d.NewArea, secret)), set(d, "new")))
	if len(holders()) == 0 {
		t.Fatal("the search finds nothing even before")
	}
	must(t, d.Erase(t.Context()))
	if paths := holders(); len(paths) > 0 {
		t.Error(paths)
	}
	must(t, d.Close(owned))
	if got := stored(t, f, recordKey); got != "new" {
		t.Error(got)
	}
}
