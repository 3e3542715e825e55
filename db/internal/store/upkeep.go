package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// mergeMemory is what sorting may take while a layer is written.
const mergeMemory = 16 << 20

// writeLayer writes the sum of a stack as one layer, which no record owns yet.
func (s *Store) writeLayer(ctx context.Context, from *layers.Stack) (layer layers.Layer, err error) {
	for _, side := range [...]layers.Side{layers.Added, layers.Removed} {
		if side == layers.Added || from.Partial {
			layer[side], err = s.writeRun(ctx, from, side)
		}
		if err != nil {
			s.retire(catalog.RunAreas([]layers.Layer{layer}), nil)
			return layers.Layer{}, err
		}
	}
	return layer, nil
}

func (s *Store) writeRun(ctx context.Context, from *layers.Stack, side layers.Side) (layers.Run, error) {
	most := from.Most(side)
	if most.Edges == 0 {
		return layers.Run{}, nil
	}
	b, err := s.disk.NewRun()
	if err != nil {
		return layers.Run{}, err
	}
	defer b.Discard()
	from.Scratch = s.disk.Scratch(mergeMemory)
	run, err := from.Write(ctx, side, b, most.Timed >= s.thresholds.Timeline)
	if err != nil || run.Edges == 0 {
		return layers.Run{}, err
	}
	run.Area = uint32(b.Area)
	return run, b.Ingest()
}

// upkeep is the work that commits leave for the background: merging layers, and freeing areas that nobody
// reads any more. It has one goroutine, which runs only while there is something to do. None of it changes
// what a graph holds, so whatever fails or is given up is simply left for a later write to ask for again.
type upkeep struct {
	done sync.WaitGroup
	turn token // for doing the work

	mu              sync.Mutex
	ctx             context.Context // nil unless the store has the folder's lock
	giveUp          context.CancelFunc
	running, wanted bool
	retired         []retiredAreas
	failures        map[string]error // of each kind of work, unless it has succeeded since
}

// begin allows the work, for as long as the store has the folder's lock.
func (u *upkeep) begin() {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.ctx, u.giveUp = context.WithCancel(context.Background())
}

// end gives up the work. The next writer frees the areas that are left. It reports whether some were to be erased.
func (u *upkeep) end() (owesErasing bool) {
	u.mu.Lock()
	u.giveUp()
	u.mu.Unlock()
	u.done.Wait()
	u.mu.Lock()
	defer u.mu.Unlock()
	owesErasing = slices.ContainsFunc(u.retired, func(r retiredAreas) bool { return r.erase })
	u.ctx, u.retired = nil, nil
	return owesErasing
}

func (u *upkeep) isRunning() bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	return u.running
}

// untidy returns the error for work that has failed after a commit, or nil.
func untidy(work string, cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w: %s: %w", ErrUntidy, work, cause)
}

// note is keep for work that may have been given up, which is no failure.
func (u *upkeep) note(work string, cause error) {
	if u.ctx.Err() == nil {
		u.keep(work, cause)
	}
}

// keep keeps the outcome of some work for Close to report.
func (u *upkeep) keep(work string, cause error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	if errors.Is(cause, ErrUnknownOutcome) { // which is of no interest, since the graph is the same either way
		cause = errors.New("the disk did not confirm a write")
	}
	remember(&u.failures, work, untidy(work, cause))
}

// takeFailure returns one of those that have been noted, and forgets them.
func (u *upkeep) takeFailure() (err error) {
	u.mu.Lock()
	defer u.mu.Unlock()
	defer clear(u.failures)
	for _, work := range slices.Sorted(maps.Keys(u.failures)) {
		err = cmp.Or(err, u.failures[work])
	}
	return err
}

// retiredAreas are areas that no record owns, with the snapshots that may still read them.
type retiredAreas struct {
	areas   []keyspace.Area
	readers []*disk.Snapshot
	erase   bool // once they are freed, no file may hold anything of what has been
}

func (r retiredAreas) unread() bool { return !slices.ContainsFunc(r.readers, (*disk.Snapshot).Held) }

func (s *Store) retire(areas []keyspace.Area, readers []*disk.Snapshot) {
	if len(areas) == 0 {
		return
	}
	s.upkeep.mu.Lock()
	defer s.upkeep.mu.Unlock()
	s.upkeep.retired = append(s.upkeep.retired, retiredAreas{areas: areas, readers: readers})
}

// askForUpkeep is called after a write, with the layers of its graph.
func (s *Store) askForUpkeep(all []layers.Layer) {
	u := &s.upkeep
	u.mu.Lock()
	defer u.mu.Unlock()
	u.wanted = u.wanted || layers.DueForMerge(all) != nil || slices.ContainsFunc(u.retired, retiredAreas.unread)
	if u.wanted && !u.running && u.ctx != nil && u.ctx.Err() == nil {
		u.running = true
		u.done.Go(s.keepUp)
	}
}

func (s *Store) keepUp() {
	for u := &s.upkeep; u.takeRequest(); {
		u.turn <- struct{}{}
		free := func() {
			if err := s.freeRetired(u.ctx); err != nil {
				u.note(erasing, err)
			}
		}
		free()
		for _, name := range s.names() {
			for s.mergeOnce(u.ctx, name) {
				free()
			}
		}
		<-u.turn
	}
}

// takeRequest reports whether there is work. If not, the goroutine must end.
func (u *upkeep) takeRequest() bool {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.running, u.wanted = u.wanted && u.ctx.Err() == nil, false
	return u.running
}

// freeRetired cuts out the areas that nobody can read.
func (s *Store) freeRetired(ctx context.Context) (err error) {
	u := &s.upkeep
	var areas []keyspace.Area
	erase := false
	u.mu.Lock()
	u.retired = slices.DeleteFunc(u.retired, func(r retiredAreas) bool {
		unread := r.unread()
		if unread {
			areas, erase = append(areas, r.areas...), erase || r.erase
		}
		return unread
	})
	u.mu.Unlock()
	for _, area := range areas {
		err = cmp.Or(err, s.disk.Free(area))
	}
	if err != nil || !erase {
		return err
	}
	if err = s.eraseRemnants(ctx); ctx.Err() != nil { // it is still owed
		u.mu.Lock()
		defer u.mu.Unlock()
		u.retired = append(u.retired, retiredAreas{erase: true})
	}
	return err
}

// mergeOnce merges the layers of a graph that are due, and reports whether it did. It takes the writer's
// token only to commit.
func (s *Store) mergeOnce(ctx context.Context, name string) bool {
	v, err := s.view(name, func() {})
	if err != nil {
		return false
	}
	due := layers.DueForMerge(v.Layers)
	var merged layers.Layer
	if due != nil {
		partial := len(due) < len(v.Layers) || len(v.edges.Log.Changes) > 0
		merged, err = s.writeLayer(ctx, &layers.Stack{Disk: v.edges.Disk, Layers: due, Limit: v.IDs, Partial: partial})
	}
	v.Close()
	if due == nil {
		return false
	}
	if err == nil {
		err = s.replaceLayers(ctx, name, due, merged)
	}
	if err != nil {
		s.retire(catalog.RunAreas([]layers.Layer{merged}), nil)
	}
	if !errors.Is(err, errOvertaken) {
		s.upkeep.note("merging layers", err)
	}
	return err == nil
}

var errOvertaken = errors.New("the graph was replaced during a merge")

func (s *Store) replaceLayers(ctx context.Context, name string, old []layers.Layer, merged layers.Layer) error {
	if err := s.writer.take(ctx); err != nil {
		return err
	}
	defer func() { <-s.writer }()
	g := s.graphs[name]
	if g == nil || !slices.Contains(g.record.Layers, old[0]) {
		return errOvertaken
	}
	record := g.record.Clone()
	kept := slices.DeleteFunc(slices.Clone(record.Layers), func(l layers.Layer) bool { return slices.Contains(old, l) })
	record.SetLayers(layers.With(kept, merged), g.log.log)
	return s.commit(s.disk.Db.NewBatch(), graphStates{name: {record, g.cache, g.log}})
}

// Erase sees to it that no file holds what has been replaced so far. If a reader may still see some of that, it
// returns at once, and the work is done in the background when the last such reader ends.
func (s *Store) Erase(ctx context.Context) error {
	if s.transient {
		return nil
	}
	return untidy(erasing, s.erase(ctx))
}

func (s *Store) erase(ctx context.Context) error {
	if err := s.beginWrite(ctx); err != nil {
		return err
	}
	readers := slices.Clone(s.older)
	s.turn.pins.Add(1)
	<-s.writer
	defer s.users.Done()
	defer s.turn.pins.Add(-1)
	u := &s.upkeep
	if err := u.turn.take(ctx); err != nil { // so no merge of the old layers is under way
		return err
	}
	defer func() { <-u.turn }()
	u.mu.Lock()
	u.retired = append(u.retired, retiredAreas{readers: readers, erase: true})
	u.mu.Unlock()
	return s.freeRetired(ctx)
}

const erasing = "erasing the old data from the files"

// eraseRemnants follows the cutting out of areas. Records are the one thing outside them that may quote a graph.
func (s *Store) eraseRemnants(ctx context.Context) error {
	if err := s.writer.take(ctx); err != nil {
		return err
	}
	defer func() { <-s.writer }()
	return s.disk.Erase(ctx)
}

// shortenLogs turns the long logs into layers, so that the next process has little to read before it
// starts. The caller holds the writer's token. If it fails, a log merely stays long.
func (s *Store) shortenLogs() {
	for name, g := range maps.Clone(s.graphs) {
		if g.record.Logged == 0 || !s.upgraded || s.transient || s.disk.IsDisplaced() { // or no write has begun
			continue
		}
		base, err := s.view(name, func() {})
		if err != nil {
			continue
		}
		t := s.newTxn(context.Background(), base, func() {})
		if len(base.edges.Log.Changes) > s.thresholds.LeftInLog {
			_ = t.commit(0)
		}
		t.Close()
	}
}
