package store

import (
	"context"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/store/disk"
)

// A store that takes turns is a reader, until it is to write. It then takes the folder's lock, and keeps it from one
// commit to the next. It hands it over between two commits when another process waits, or when it has long been idle.

const (
	longestIdle = time.Minute
	queueCheck  = 10 * time.Millisecond
	// mostLayers is where merging comes before another process's turn, since short turns would never finish a large merge.
	mostLayers = 24
)

// turn is the state of the folder's lock. It is for the holder of the writer's token.
type turn struct {
	isHeld bool
	pins   atomic.Int32 // calls that go on needing it after they have given up the token
	usedAt atomic.Pointer[time.Time]
	keeper sync.WaitGroup
}

// takeTurn makes the store a writer. The caller holds the writer's token.
func (s *Store) takeTurn(ctx context.Context) error {
	if s.turn.isHeld {
		return nil
	}
	ctx, release := s.Bind(ctx)
	defer release()
	folder, err := s.folder.Lock(ctx, disk.Write, disk.Patience{Wait: s.options.Wait, IsRegular: true})
	if err != nil {
		return err
	}
	s.opening.Lock()
	defer s.opening.Unlock()
	if err := s.open(folder); err != nil {
		return err
	}
	s.beginTurn()
	return nil
}

func (s *Store) beginTurn() {
	s.turn.isHeld, s.upgraded = true, false
	s.upkeep.begin()
	if d := s.disk; s.takesTurns {
		s.turn.usedAt.Store(new(time.Now()))
		s.turn.keeper.Go(func() { s.keepTurn(d) })
	}
}

// keepTurn ends the turn when that is due, unless the store is closed first.
func (s *Store) keepTurn(d *disk.Database) {
	for pause := s.thresholds.Turn; ; pause = queueCheck {
		select {
		case <-time.After(pause):
		case <-s.life.Done():
			return
		}
		isIdle := time.Since(*s.turn.usedAt.Load()) > longestIdle && !s.upkeep.isRunning()
		isDue := (isIdle || d.IsWanted()) && (!s.hasTooManyLayers() || !s.upkeep.isRunning())
		if (!isDue && !d.IsDisplaced()) || s.writer.take(s.life) != nil {
			continue
		}
		isOver := s.turn.pins.Load() == 0
		if isOver {
			s.handOver()
		}
		<-s.writer
		if isOver {
			return
		}
	}
}

// awaitDisplacedTurn gives [Store.keepTurn] time to end a turn whose folder is gone, so that the caller meets what is at
// the path now. An open transaction prevents that, and the caller then gets the engine's error.
func (s *Store) awaitDisplacedTurn() {
	const patience = time.Second
	for began := time.Now(); s.takesTurns && time.Since(began) < patience; time.Sleep(queueCheck) {
		s.mu.RLock()
		d := s.disk
		s.mu.RUnlock()
		if !d.IsDisplaced() || d.Refusal() == nil || s.life.Err() != nil {
			return
		}
	}
}

func (s *Store) hasTooManyLayers() bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	for _, g := range s.graphs {
		if len(g.record.Layers) > mostLayers {
			return true
		}
	}
	return false
}

// handOver gives up the lock. Queries that are running go on. The caller holds the writer's token.
func (s *Store) handOver() {
	owesErasing := s.upkeep.end()
	s.shortenLogs()
	s.upkeep.keep("closing it", s.disk.Leave())
	s.turn.isHeld = false
	if owesErasing && s.enter() == nil { // the queries that it was waiting for are out of reach now
		go func() {
			defer s.users.Done()
			s.upkeep.keep(erasing, s.erase(s.life))
		}()
	}
}

// finishMerges waits for those that are due. It gives them up when ctx ends, or when another writer is waiting, who will do them.
func (s *Store) finishMerges(ctx context.Context) {
	done := make(chan struct{})
	go func() {
		s.upkeep.done.Wait()
		close(done)
	}()
	for !s.transient && (!s.disk.IsWanted() || s.hasTooManyLayers()) && ctx.Err() == nil {
		select {
		case <-done:
			return
		case <-ctx.Done():
		case <-time.After(queueCheck):
		}
	}
}
