package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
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
	from := s.format.Load()
	changes := catalog{}
	var obsolete []Area
	for name, old := range s.catalog {
		if old.record.legacy == nil {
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
		if err := s.raiseMarker(from); err != nil {
			return err
		}
	}
	if from != disk.FormatVersion || len(changes) > 0 {
		if err := s.commit(s.engine.Db.NewBatch(), changes, obsolete...); err != nil {
			return cmp.Or(s.engine.Err(), err) // whatever became of this commit, the caller's change is not stored
		}
	}
	s.upgraded = true
	return nil
}

func (s *Store) raiseMarker(from int64) error {
	if err := s.folder.WriteMarker(disk.Marker{Format: disk.FormatVersion, Commits: s.commits}); err != nil {
		// Which marker is there is unknown, and closing must not write the old one over the new.
		s.engine.Kill(err)
		return fmt.Errorf("upgrading from format %d: %w", from, err)
	}
	s.format.Store(disk.FormatVersion)
	if notify := s.onUpgrade.Load(); notify != nil && *notify != nil {
		(*notify)(int(from), disk.FormatVersion)
	}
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
	b, err := s.newBulk()
	if err != nil {
		return nil, err
	}
	defer b.discard()
	if err := old.copyTables(ctx, b, nameTable, idTable, valueTable); err != nil {
		return nil, err
	}
	layer, err := s.writeLayer(ctx, &old.edges)
	if err != nil {
		return nil, err
	}
	record := old.clone()
	record.Area, record.legacy = b.area, nil
	record.setLayers(withLayer(nil, layer), layers.Log{})
	return record, b.ingest()
}

// copyTables copies tables, given in order, to another area.
func (v *View) copyTables(ctx context.Context, b *bulk, tables ...table) error {
	return b.write(ctx, func(w *tableWriter) error {
		for _, t := range tables {
			err := disk.ScanPrefix(v.reader, v.Area.key(t), func(key, value []byte) error {
				return w.Set(key[areaPrefixLength:], value)
			})
			if err != nil {
				return err
			}
		}
		return nil
	})
}
