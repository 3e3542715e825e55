package db_test

import (
	"bytes"
	"errors"
	"testing"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
)

type silentLogger struct{ pebble.Logger }

func (silentLogger) Infof(string, ...any) {}

// tamper changes, behind lcdb's back, the first key of a table as docs/format.md names it.
func tamper(t *testing.T, files vfs.FS, table byte, change func(value []byte) []byte) {
	t.Helper()
	raw := must1(pebble.Open("/db/pebble", &pebble.Options{FS: files, Logger: silentLogger{pebble.DefaultLogger}}))
	it := must1(raw.NewIter(nil))
	for it.First(); len(it.Key()) < 6 || it.Key()[0] == 'c' || it.Key()[5] != table; {
		if !it.Next() {
			t.Fatalf("there is no table %c", table)
		}
	}
	if value := change(bytes.Clone(it.Value())); value == nil {
		must(t, raw.Delete(it.Key(), pebble.Sync))
	} else {
		must(t, raw.Set(it.Key(), value, pebble.Sync))
	}
	must(t, errors.Join(it.Close(), raw.Close()))
}

func TestCheckFindsAndRepairMendsWhatCanBeDerived(t *testing.T) {
	disk := preparedDisk(t, false)
	want := must1(contents(t.Context(), disk, true))
	for table, derived := range map[byte]bool{'i': true, 't': true, 'v': true, 'b': true, 'k': true, 'p': true, 'o': false, 'n': false, 'c': false, 'y': false} {
		for _, change := range []func([]byte) []byte{
			func([]byte) []byte { return nil },
			func(value []byte) []byte { return value[:len(value)-1] },
		} {
			files := copyOf(disk, 100, 0)
			tamper(t, files, table, change)
			d := must1(db.OpenOn(files, false))
			wantError(t, d.Check(t.Context()), db.ErrDamaged)
			err := must1(d.Graph("g")).Repair(t.Context())
			must(t, d.Close())
			if !derived {
				wantError(t, err, db.ErrDamaged)
			} else if got, checkErr := contents(t.Context(), files, true); got != want || err != nil || checkErr != nil {
				t.Errorf("table %c: %v, %v", table, err, checkErr)
			}
		}
	}
}
