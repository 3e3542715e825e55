package db

import (
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/internal/store"
)

// OpenOn opens the database at /db on a stand-in for the disk.
func OpenOn(files vfs.FS, readOnly bool) (*DB, error) {
	return open("/db", store.Options{Files: files, ReadOnly: readOnly})
}
