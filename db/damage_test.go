package db_test

import (
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/cockroachdb/pebble/v2/vfs/errorfs"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func TestDamageGivesAnErrorOrTheRightAnswer(t *testing.T) {
	t.Run("closed", func(t *testing.T) {
		disk := preparedDisk(t, false)
		must(t, attempt(t, disk, writes[3].write, new(atomic.Bool), func() error { return nil }))
		damageEachFile(t, disk)
	})
	t.Run("killed with commits in the log", func(t *testing.T) {
		disk := preparedDisk(t, false)
		d := closeAtEnd(t, must1(db.OpenOn(disk, false)))
		for range 5 {
			must(t, writes[3].write(t.Context(), d))
		}
		damageEachFile(t, copyOf(disk, 100, 0))
	})
}

func tablesIn(t *testing.T, files vfs.FS) (paths []string) {
	t.Helper()
	eachFile(t, files, "/db", func(path string, _ int64) {
		if strings.HasSuffix(path, ".sst") {
			paths = append(paths, path)
		}
	})
	return paths
}

func TestAWriterLeavesTheTablesOfADamagedDatabase(t *testing.T) {
	disk := preparedDisk(t, false)
	want := tablesIn(t, disk)
	whole := must1(contents(t.Context(), disk, true))
	eachFile(t, disk, "/db", func(path string, size int64) {
		for keep := size - 1; keep > 0 && strings.Contains(path, "MANIFEST"); keep -= 37 {
			files := copyOf(disk, 100, 0)
			rewrite(t, files, path, func(data []byte) []byte { return data[:keep] })
			if d, err := db.OpenOn(files, false); err == nil {
				must(t, d.Close())
				got, err := contents(t.Context(), files, true)
				if (err == nil && got != whole) || (err != nil && !errors.Is(err, db.ErrDamaged)) {
					t.Fatalf("%s cut to %d bytes opens, and gives %v and\n%s\nwant\n%s", path, keep, err, got, whole)
				}
			} else if got := tablesIn(t, files); !slices.Equal(got, want) {
				t.Fatalf("%s cut to %d bytes: %v, and of %v only %v are left", path, keep, err, want, got)
			}
		}
	})
}

func rewrite(t *testing.T, files vfs.FS, path string, change func([]byte) []byte) {
	t.Helper()
	file := must1(files.Open(path))
	data, err := io.ReadAll(file)
	must(t, errors.Join(err, file.Close()))
	file = must1(files.Create(path, vfs.WriteCategoryUnspecified))
	_, err = file.Write(change(data))
	must(t, errors.Join(err, file.Close()))
}

func damageEachFile(t *testing.T, disk *vfs.MemFS) {
	t.Helper()
	want, err := contents(t.Context(), disk, true)
	must(t, err)
	var accesses atomic.Int64
	counting := errorfs.InjectorFunc(func(errorfs.Op) error {
		accesses.Add(1)
		return nil
	})
	defer func() { // Pebble would retry a damaged table for ever
		for before, turn := int64(-1), 0; before != accesses.Load(); turn++ {
			before = accesses.Load()
			if turn == 20 {
				t.Fatal("a closed database goes on reading its files")
			}
			time.Sleep(150 * time.Millisecond)
		}
	}()
	rng, noticed := rand.New(rand.NewPCG(1, 7)), 0
	eachFile(t, disk, "/db", func(path string, size int64) {
		for trial := range realdata.Effort(2, 150) {
			files := copyOf(disk, 100, 0)
			if trial == 0 || size == 0 {
				must(t, files.Remove(path))
			} else {
				rewrite(t, files, path, func(data []byte) []byte {
					at := rng.Int64N(size)
					data[at] ^= 1 << rng.IntN(8)
					if trial%4 == 1 {
						return data[:at]
					}
					return data
				})
			}
			got, err := contents(t.Context(), errorfs.Wrap(files, counting), trial%3 > 0)
			if err != nil {
				noticed++
			}
			if (err == nil && got != want) || (err != nil && !errors.Is(err, db.ErrDamaged) && !errors.Is(err, db.ErrNewerFormat) && !errors.Is(err, db.ErrNotDatabase)) {
				t.Errorf("%s, trial %d: %v", path, trial, err)
			}
		}
	})
	if noticed == 0 {
		t.Error("no damage was noticed")
	}
}
