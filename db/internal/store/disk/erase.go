package disk

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// manifestSize is where Pebble begins a new manifest, if the old one is mostly history.
const manifestSize = 8 << 10

// deleter deletes the files that Pebble is done with. By passing for the archiver, it keeps Pebble from holding
// on to old logs for reuse, with all that they say.
type deleter struct {
	pebble.DeleteCleaner
	archiver
}

// archiver lies a level deeper than the DeleteCleaner, whose methods therefore win.
type archiver struct{ pebble.ArchiveCleaner }

// Erase takes out of the files every key that has been excised, and the old values of the records.
// Excised keys linger in the log, in tables that other keys keep alive, and as the bounds of tables in the
// manifests. Nothing may be committed meanwhile.
func (e *engine) Erase(ctx context.Context) error {
	return e.unlessDead(func() error {
		if err := e.Db.Flush(); err != nil {
			return err
		}
		if err := e.Db.Compact(ctx, []byte{keyspace.Records}, []byte{keyspace.Records + 1}, false); err != nil {
			return err
		}
		if err := e.rewriteCutTables(ctx); err != nil {
			return err
		}
		if err := e.renewManifest(ctx); err != nil {
			return err
		}
		e.awaitDeletions()
		return Folder{Fs: e.disk}.syncDir(e.path) // or a power failure could bring them back
	})
}

// rewriteCutTables replaces each virtual table, which is what an excision has left of a file. Pebble would merely
// move such a table, so one of its keys is written again as it is, and compacted into it.
func (e *engine) rewriteCutTables(ctx context.Context) error {
	levels, err := e.Db.SSTables()
	for _, table := range slices.Concat(levels...) {
		if !table.Virtual || err != nil {
			continue
		}
		key := slices.Clone(table.Smallest.UserKey)
		err = e.writeAgain(key)
		if err == nil {
			err = e.Db.Compact(ctx, key, append(key, 0), false)
		}
	}
	return err
}

func (e *engine) writeAgain(key []byte) error {
	value, err := Get(e.Db, key)
	switch {
	case err != nil:
		return err
	case value == nil:
		return e.Db.Delete(key, pebble.NoSync)
	}
	return e.Db.Set(key, value, pebble.NoSync)
}

// renewManifest leaves only a manifest that was begun after the call. Pebble cannot be asked for one, so the
// present one is filled up, with tables that only delete a long key.
func (e *engine) renewManifest(ctx context.Context) error {
	filler := append([]byte{keyspace.Unused}, make([]byte, manifestSize/4)...)
	for old := e.manifests.Load(); e.manifests.Load() == old; {
		if err := cmp.Or(context.Cause(ctx), e.Db.Delete(filler, pebble.NoSync), e.Db.Flush()); err != nil {
			return err
		}
	}
	// Edits take turns, so after this one the marker names the new manifest or a later one.
	fresh := e.manifests.Load()
	if err := e.Db.Excise(ctx, pebble.KeyRange{Start: []byte{keyspace.Unused}, End: []byte{keyspace.Unused + 1}}); err != nil {
		return err
	}
	names, err := e.options.FS.List(e.path)
	for _, name := range names {
		if number, isManifest := manifestNumber(name); isManifest && number < fresh {
			err = cmp.Or(err, removeIfThere(e.options.FS, e.options.FS.PathJoin(e.path, name)))
		}
	}
	return err
}

func manifestNumber(name string) (number uint64, isManifest bool) {
	digits, isManifest := strings.CutPrefix(name, "MANIFEST-")
	number, err := strconv.ParseUint(digits, 10, 64)
	return number, isManifest && err == nil
}

func removeIfThere(files vfs.FS, path string) error {
	if err := files.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// awaitDeletions gives Pebble a moment to delete the old tables. One that a query has open goes when that ends.
func (e *engine) awaitDeletions() {
	for began := time.Now(); time.Since(began) < time.Second; time.Sleep(time.Millisecond) {
		if m := e.Db.Metrics(); m.Table.ZombieCount+m.Table.ObsoleteCount == 0 {
			break
		}
	}
	e.Db.TestOnlyWaitForCleaning() // the only way to wait for the logs too
}
