package disk

import (
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"
)

// Snapshot is the keys at one moment, which several readers may hold. It keeps its database readable, even after Close.
type Snapshot struct {
	*pebble.Snapshot
	Database *Database
	holders  atomic.Int64
}

// NewSnapshot returns one that the caller holds.
func (d *Database) NewSnapshot() *Snapshot {
	d.users.Add(1)
	return (&Snapshot{Snapshot: d.Db.NewSnapshot(), Database: d}).Hold()
}

// Hold adds a holder, who must call Release.
func (s *Snapshot) Hold() *Snapshot {
	s.holders.Add(1)
	return s
}

// Held reports whether anyone reads the snapshot. Once nobody does, nobody ever will.
func (s *Snapshot) Held() bool { return s.holders.Load() > 0 }

// Release ends one hold.
func (s *Snapshot) Release() {
	if s.holders.Add(-1) == 0 {
		// Closing may wait for the manifest, which a failed write holds for good. It fails only if it is done twice.
		_ = s.Database.unlessDead(s.Close)
		_ = s.Database.release() // by now nothing is written that could be lost
	}
}
