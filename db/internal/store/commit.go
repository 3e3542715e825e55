package store

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"sync/atomic"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

// enter registers a user of the store, who must call s.users.Done.
func (s *Store) enter() error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if err := cmp.Or(context.Cause(s.life), s.engine.Err()); err != nil {
		return err
	}
	s.users.Add(1)
	return nil
}

// Bind returns a context that also ends when the store is closed.
func (s *Store) Bind(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	unbind := context.AfterFunc(s.life, func() { cancel(ErrClosed) })
	return ctx, func() { unbind(); cancel(nil) }
}

// beginWrite waits for the turn to write, and upgrades a database of an older format. Unless it
// fails, the caller must call endWrite.
func (s *Store) beginWrite(ctx context.Context) error {
	if s.readOnly {
		return ErrReadOnly
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if err := s.enter(); err != nil {
		return err
	}
	select {
	case s.writer <- struct{}{}:
	case <-ctx.Done():
		s.users.Done()
		return context.Cause(ctx)
	}
	if err := s.upgrade(ctx); err != nil {
		s.endWrite()
		return err
	}
	return nil
}

func (s *Store) endWrite() {
	<-s.writer
	s.users.Done()
}

// commit makes a batch durable, and with it the new states of some graphs (nil to drop one) and
// the deletion of some areas. It fails as [disk.Engine.Commit] does.
func (s *Store) commit(batch *pebble.Batch, changes catalog, obsolete ...Area) error {
	var err error
	for _, area := range obsolete {
		err = cmp.Or(err, batch.DeleteRange(area.prefix(), disk.After(area.prefix()), nil))
	}
	for name, state := range changes {
		if state != nil {
			err = cmp.Or(err, batch.Set(catalogKey(name), state.record.layout().Encode(), nil))
		} else {
			err = cmp.Or(err, batch.Delete(catalogKey(name), nil))
		}
	}
	if err != nil {
		return err
	}

	// Readers keep to the old snapshot until the batch is durable.
	if err := s.engine.Commit(batch, []byte{commitsKey}, binary.AppendUvarint(nil, uint64(s.commits+1))); err != nil {
		return err
	}
	s.commits++
	s.commitCount.Note(s.commits)
	s.publish(changes, obsolete...)
	_ = batch.Close() // it only frees memory
	return nil
}

// publish lets new readers see what has been committed, and retires the areas that only older ones can see.
func (s *Store) publish(changes catalog, obsolete ...Area) {
	fresh := newSnapshot(s.engine)
	s.mu.Lock()
	defer s.mu.Unlock()
	dropped := slices.Clone(obsolete)
	for name, state := range changes {
		dropped = append(dropped, droppedRuns(s.catalog[name], state)...)
		if state != nil {
			s.catalog[name] = state
		} else {
			delete(s.catalog, name)
		}
	}
	s.current.release()
	s.older = slices.DeleteFunc(append(s.older, s.current), func(snap *snapshot) bool { return !snap.held() })
	s.current = fresh
	if len(dropped) > 0 {
		s.retire(dropped, slices.Clone(s.older))
	}
}

// droppedRuns returns the runs of one state of a graph that the next lacks. Either may be nil.
func droppedRuns(old, next *graphState) []Area {
	var kept []Area
	switch {
	case old == nil:
		return nil
	case next == nil:
	case slices.Equal(old.record.Layers, next.record.Layers):
		return nil
	default:
		kept = runAreas(next.record.Layers)
	}
	return slices.DeleteFunc(runAreas(old.record.Layers), func(a Area) bool { return slices.Contains(kept, a) })
}

// snapshot is a Pebble snapshot shared by the views of one state of the catalog.
type snapshot struct {
	*pebble.Snapshot
	engine  *disk.Engine
	holders atomic.Int64
}

func newSnapshot(e *disk.Engine) *snapshot {
	s := &snapshot{Snapshot: e.Db.NewSnapshot(), engine: e}
	s.holders.Store(1)
	return s
}

// letGo ends a reader's hold on a snapshot. What only that could see is then freed.
func (s *Store) letGo(snap *snapshot) {
	snap.release()
	if !snap.held() {
		s.askForUpkeep(nil)
	}
}

// held reports whether anyone reads the snapshot. Once nobody does, nobody ever will.
func (s *snapshot) held() bool { return s.holders.Load() > 0 }

func (s *snapshot) release() {
	if s != nil && s.holders.Add(-1) == 0 {
		// Closing may wait for the manifest, which a failed write holds for good. It fails only if it is done twice.
		_ = s.engine.UnlessDead(s.Close)
	}
}
