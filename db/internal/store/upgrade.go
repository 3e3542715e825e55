package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// OnUpgrade sets a function that is called when a write has upgraded the database.
func (s *Store) OnUpgrade(notify func(from, to int)) { s.onUpgrade.Store(&notify) }

// upgrade brings a database of an older format up to date. The caller holds the writer's token.
//
// First the graphs are written anew in areas that no record owns, so a failure leaves the old format
// whole. Then the marker changes, in one step, and from then on older versions refuse the folder. One
// commit then switches every record. A crash before it leaves old records under a marker of the
// new format. That is sound, since a record shows its own layout, and the next write starts again.
//
// A graph that proves damaged keeps its layout, so that it can still be repaired, replaced or dropped.
func (s *Store) upgrade(ctx context.Context) error {
	if s.upgraded {
		return nil
	}
	from := s.disk.Format()
	changes := graphStates{}
	var obsolete []keyspace.Area
	for name, old := range s.graphs {
		if !old.record.IsLegacy() {
			continue
		}
		record, err := s.upgradeGraph(ctx, name)
		if errors.Is(err, ErrDamaged) {
			continue
		}
		if err != nil {
			return fmt.Errorf("upgrading graph %q from format %d: %w", name, from, err)
		}
		changes[name] = newGraphState(record)
		obsolete = append(obsolete, old.record.Area)
	}
	if from != disk.FormatVersion {
		if err := s.disk.RaiseFormat(); err != nil {
			return fmt.Errorf("upgrading from format %d: %w", from, err)
		}
		if notify := s.onUpgrade.Load(); notify != nil && *notify != nil {
			(*notify)(int(from), disk.FormatVersion)
		}
	}
	if from != disk.FormatVersion || len(changes) > 0 {
		if err := s.commit(s.disk.Db.NewBatch(), changes, obsolete...); err != nil {
			return cmp.Or(s.disk.Err(), err) // whatever became of this commit, the caller's change is not stored
		}
	}
	s.upgraded = true
	return nil
}

// upgradeGraph returns the record of a copy of a graph, whose edges are one layer. Ids and serials stay as
// they are, since indexes hold them.
func (s *Store) upgradeGraph(ctx context.Context, name string) (*Record, error) {
	old, err := s.View(name)
	if err != nil {
		return nil, err
	}
	defer old.Close()
	b, err := s.disk.NewArea()
	if err != nil {
		return nil, err
	}
	defer b.Discard()
	err = b.Write(ctx, func(w pairs.Setter) (err error) {
		for _, table := range [...][]byte{{keyspace.Names}, {keyspace.IDs}, {keyspace.Values}} {
			if err == nil {
				err = old.storage(old.Area).Scan(table, table, w.Set)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	layer, err := s.writeLayer(ctx, &old.edges)
	if err != nil {
		return nil, err
	}
	return old.Upgraded(b.Area, layer), b.Ingest()
}
