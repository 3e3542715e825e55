package store

import (
	"cmp"
	"context"
	"time"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// token is a lock for which one can stop waiting.
type token chan struct{}

func (t token) take(ctx context.Context) error {
	select {
	case t <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

// enter registers a user of the store, who must call s.users.Done.
func (s *Store) enter() error {
	s.awaitDisplacedTurn()
	s.mu.RLock()
	defer s.mu.RUnlock()
	if err := cmp.Or(context.Cause(s.life), s.disk.Refusal()); err != nil {
		return err
	}
	s.users.Add(1)
	return nil
}

// enterFresh is enter for a reader, who must see every commit so far.
func (s *Store) enterFresh() error {
	if err := s.enter(); err != nil {
		return err
	}
	err := s.refresh()
	if err != nil {
		s.users.Done()
	}
	return err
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
	if s.options.ReadOnly {
		return ErrReadOnly
	}
	if err := context.Cause(ctx); err != nil {
		return err
	}
	if err := s.enter(); err != nil {
		return err
	}
	if err := s.writer.take(ctx); err != nil {
		s.users.Done()
		return err
	}
	err := s.takeTurn(ctx)
	if err == nil {
		err = s.upgrade(ctx)
	}
	if err != nil {
		s.endWrite()
		return err
	}
	return nil
}

func (s *Store) endWrite() {
	s.turn.usedAt.Store(new(time.Now()))
	<-s.writer
	s.users.Done()
}

// commit makes a batch durable, and with it the new states of some graphs (nil to drop one) and
// the deletion of some areas. It fails as [disk.Database.Commit] does.
func (s *Store) commit(batch *pebble.Batch, changes graphStates, obsolete ...keyspace.Area) error {
	err := s.noteLogEnds(batch, changes)
	for _, area := range obsolete {
		err = cmp.Or(err, batch.DeleteRange(area.Key(nil), disk.After(area.Key(nil)), nil))
	}
	for name, g := range changes {
		if g != nil {
			err = cmp.Or(err, batch.Set(keyspace.Record(name), g.record.Encode(), nil))
		} else {
			err = cmp.Or(err, batch.Delete(keyspace.Record(name), nil))
		}
	}
	if err != nil {
		return err
	}

	// Readers keep to the old snapshot until the batch is durable.
	if err := s.disk.Commit(batch); err != nil {
		return err
	}
	s.publish(changes, obsolete...)
	_ = batch.Close() // it only frees memory
	return nil
}
