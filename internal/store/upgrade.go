package store

import (
	"fmt"
	"maps"
)

// OnUpgrade sets a function that is called when a write has upgraded the database.
func (s *Store) OnUpgrade(notify func(from, to int)) { s.onUpgrade.Store(&notify) }

// upgrade brings a database of an older format up to date. The caller holds the writer's token.
//
// The marker changes first, in one step, and from then on older versions refuse the folder. One
// commit then writes every record anew. A crash between the two leaves records of format 1 under a
// marker of format 2, which is sound: a record shows its own layout, whatever the marker says.
func (s *Store) upgrade() error {
	from := s.format.Load()
	if from == FormatVersion {
		return nil
	}
	if err := s.folder.writeMarker(marker{FormatVersion, s.commits}); err != nil {
		// Which marker is there is unknown, and closing must not write the old one over the new.
		s.engine.kill(err)
		return fmt.Errorf("upgrading from format %d: %w", from, err)
	}
	s.format.Store(FormatVersion)
	if notify := s.onUpgrade.Load(); notify != nil && *notify != nil {
		(*notify)(int(from), FormatVersion)
	}
	return s.commit(s.engine.db.NewBatch(), maps.Clone(s.catalog))
}
