package store

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
)

// A store that does not hold the lock follows what other processes commit. Before each query it looks whether the files
// have changed, and if so opens them again. What it has in memory of a graph stays, and is patched.

const (
	// idleRefresh is how often a reader that nobody asks lets go of the files that a writer has deleted.
	idleRefresh = time.Minute
	// commitCheck is how often [Store.Await] looks.
	commitCheck = 50 * time.Millisecond
)

// refresh moves the store on to the last commit of any process.
func (s *Store) refresh() error {
	if s.options.Snapshot {
		return nil
	}
	s.opening.Lock()
	defer s.opening.Unlock()
	if s.disk.IsCurrent() {
		return nil
	}
	folder, err := s.folder.Lock(s.life, disk.Read, disk.Patience{})
	if err != nil {
		return err
	}
	return s.open(folder)
}

func (s *Store) refreshWhenIdle() {
	for {
		select {
		case <-time.After(idleRefresh):
			s.Graphs()
		case <-s.life.Done():
			return
		}
	}
}

// open reads the folder, in the place of any earlier opening. The caller holds s.opening.
func (s *Store) open(folder *disk.Locked) error {
	var graphs graphStates
	d, err := folder.Open(s.options.Cache, graphs.load)
	if err != nil {
		return err
	}
	fresh, old := d.NewSnapshot(), s.current
	for name, g := range graphs {
		if earlier := s.graphs[name]; earlier != nil && earlier.record.Area == g.record.Area && d.Continues(old.Database) {
			s.inherit(g, fresh, earlier, old)
		}
	}
	s.mu.Lock()
	s.disk, s.graphs, s.current, s.older = d, graphs, fresh, nil
	s.mu.Unlock()
	if old != nil {
		old.Release()
		_ = old.Database.Close(nil) // it was only being read
	}
	return nil
}

// inherit gives a graph the cache of an earlier state of it, and tells that which pairs have changed since.
func (s *Store) inherit(g *graphState, snap *disk.Snapshot, earlier *graphState, earlierSnap *disk.Snapshot) {
	if earlier.hasUnusedLabels() {
		return
	}
	g.cache = earlier.cache
	if g.record.Revision == earlier.record.Revision {
		if g.record.Logged == earlier.record.Logged {
			g.log = earlier.log
		}
		return
	}
	g.cache.work = nil
	var changed []pairs.Pair
	err := errTooManyChanges
	if g.cache.holdsWhole() {
		changed, err = s.changedBetween(earlier, earlierSnap, g, snap)
	}
	g.cache.note(g.record.Revision, changed, err == nil)
}

var errTooManyChanges = errors.New("the changes are too many to be worth a patch")

// changedBetween returns at least the pairs whose edges differ between two states of a graph. Each is the sum of its
// layers and its log, so those are the pairs of the layers and the changes that only one of them has. No two layers of
// one database ever have the same area.
func (s *Store) changedBetween(a *graphState, snapA *disk.Snapshot, b *graphState, snapB *disk.Snapshot) (changed []pairs.Pair, err error) {
	logA, errA := a.log.get(snapA, a.record)
	logB, errB := b.log.get(snapB, b.record)
	shared := 0
	for shared < min(len(logA.Changes), len(logB.Changes)) {
		if x, y := &logA.Changes[shared], &logB.Changes[shared]; x.Pair != y.Pair || x.Side != y.Side {
			break
		}
		shared++
	}
	var most int64
	only := func(own, other *Record, snap *disk.Snapshot, log layers.Log) *layers.Stack {
		stack := &layers.Stack{Disk: runDisk{snap, snap.Database}, Log: layers.NewLog(log.Changes[shared:]), Limit: own.IDs, Partial: true}
		stack.Layers = slices.DeleteFunc(slices.Clone(own.Layers), func(l layers.Layer) bool { return slices.Contains(other.Layers, l) })
		most += stack.Most(layers.Added).Edges + stack.Most(layers.Removed).Edges
		return stack
	}
	stacks := []*layers.Stack{only(a.record, b.record, snapA, logA), only(b.record, a.record, snapB, logB)}
	if err := cmp.Or(errA, errB); err != nil || most > mostJournaled {
		return nil, cmp.Or(err, errTooManyChanges)
	}
	for _, stack := range stacks {
		for _, side := range []layers.Side{layers.Added, layers.Removed} {
			err = cmp.Or(err, stack.Scan(s.life, side, func(rows []columns.Row) error {
				for i := range rows {
					changed = append(changed, rows[i].Pair)
				}
				return nil
			}))
		}
	}
	return changed, err
}

// Snapshot returns a store that only reads, and stays as this one is now. It is closed with this one at the latest.
func (s *Store) Snapshot() (*Store, error) {
	if err := s.enterFresh(); err != nil {
		return nil, err
	}
	frozen := &Store{options: Options{ReadOnly: true, Snapshot: true}, thresholds: s.thresholds, parent: s}
	s.mu.RLock()
	frozen.disk, frozen.graphs, frozen.current = s.disk, maps.Clone(s.graphs), s.current.Hold()
	s.mu.RUnlock()
	frozen.life, frozen.end = context.WithCancelCause(context.Background())
	frozen.mu.Lock()
	defer frozen.mu.Unlock()
	frozen.forget = context.AfterFunc(s.life, func() { _ = frozen.close(s.life) })
	return frozen, nil
}

// Await returns the record of a graph as soon as the commit of any process has made it one that is wanted.
func (s *Store) Await(ctx context.Context, name string, isWanted func(*Record) bool) (*Record, error) {
	for {
		if err := s.enterFresh(); err != nil {
			return nil, err
		}
		s.mu.RLock()
		g, err := s.graph(name)
		s.mu.RUnlock()
		s.users.Done()
		if err != nil {
			return nil, err
		}
		if isWanted(g.record) {
			return g.record, nil
		}
		select {
		case <-time.After(commitCheck):
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}
