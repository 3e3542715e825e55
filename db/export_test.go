package db

import (
	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// OpenOn opens the database at /db on a stand-in for the disk. Its thresholds are tiny, so that a small graph
// has many layers, merges and timelines.
func OpenOn(files vfs.FS, readOnly bool) (*DB, error) {
	d, err := open("/db", store.Options{Files: files, ReadOnly: readOnly, Thresholds: &store.TinyThresholds})
	if err == nil {
		d.thresholds = plan.TinyThresholds()
	}
	return d, err
}

// OpenTiny is [Open] with the thresholds of [OpenOn].
func OpenTiny(path string, o Options) (*DB, error) {
	return open(path, store.Options{ReadOnly: o.ReadOnly, TakeTurns: o.TakeTurns, Wait: o.Wait, Thresholds: &store.TinyThresholds})
}

// IDs returns how many ids the graph has given out.
func (g *Graph) IDs() int {
	view, err := g.store.View(g.name)
	if err != nil {
		panic(err)
	}
	defer view.Close()
	return int(view.IDs)
}
