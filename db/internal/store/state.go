package store

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/cockroachdb/pebble/v2"

	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/internal/base/codec"
)

// state is all that a store holds in memory of what is committed. [Store.open] reads it, and [Store.publish] moves it on.
// Whoever is writing may read it without the lock.
type state struct {
	mu      sync.RWMutex
	disk    *disk.Database
	graphs  graphStates
	current *disk.Snapshot   // which matches them
	older   []*disk.Snapshot // that were still held at the last commit
}

// graphStates holds graphs by name.
type graphStates map[string]*graphState

// graphState is a graph as last committed.
type graphState struct {
	record *Record
	cache  *cache
	log    *storedLog
}

func newGraphState(r *Record) *graphState { return &graphState{r, &cache{}, &storedLog{}} }

// load reads the records, and returns the areas that they own.
func (all *graphStates) load(r pebble.Reader) ([]keyspace.Area, error) {
	*all = graphStates{}
	err := disk.ScanPrefix(r, []byte{keyspace.Records}, func(key, value []byte) error {
		record, err := catalog.Decode(string(key[1:]), value)
		if err == nil {
			(*all)[record.Name] = newGraphState(record)
		}
		return err
	})
	return all.owned(), err
}

func (all graphStates) owned() (areas []keyspace.Area) {
	for _, g := range all {
		areas = append(append(areas, g.record.Areas()...), catalog.RunAreas(g.record.Layers)...)
	}
	return areas
}

// graph returns a graph's state. The caller holds mu or the writer's token.
func (s *state) graph(name string) (*graphState, error) {
	if g := s.graphs[name]; g != nil {
		return g, nil
	}
	if len(s.graphs) == 0 {
		return nil, fmt.Errorf("%w: %q; the database is empty", ErrNoGraph, name)
	}
	return nil, fmt.Errorf("%w: %q; the database holds %s", ErrNoGraph, name,
		strings.Join(slices.Sorted(maps.Keys(s.graphs)), ", "))
}

// publish lets new readers see what has been committed, and retires the areas that only older ones can see.
func (s *Store) publish(changes graphStates, obsolete ...keyspace.Area) {
	fresh := s.disk.NewSnapshot()
	s.mu.Lock()
	defer s.mu.Unlock()
	dropped := slices.Clone(obsolete)
	for name, g := range changes {
		dropped = append(dropped, droppedRuns(s.graphs[name], g)...)
		if g != nil {
			s.graphs[name] = g
		} else {
			delete(s.graphs, name)
		}
	}
	s.current.Release()
	s.older = slices.DeleteFunc(append(s.older, s.current), func(snap *disk.Snapshot) bool { return !snap.Held() })
	s.current = fresh
	if len(dropped) > 0 {
		s.retire(dropped, slices.Clone(s.older))
	}
}

// droppedRuns returns the runs of one state of a graph that the next lacks. Either may be nil.
func droppedRuns(old, next *graphState) []keyspace.Area {
	var kept []keyspace.Area
	switch {
	case old == nil:
		return nil
	case next == nil:
	case slices.Equal(old.record.Layers, next.record.Layers):
		return nil
	default:
		kept = catalog.RunAreas(next.record.Layers)
	}
	return slices.DeleteFunc(catalog.RunAreas(old.record.Layers), func(a keyspace.Area) bool { return slices.Contains(kept, a) })
}

// letGo ends a reader's hold on a snapshot. What only that could see is then freed.
func (s *Store) letGo(snap *disk.Snapshot) {
	snap.Release()
	if !snap.Held() && s.parent == nil {
		s.askForUpkeep(nil)
	}
}

// storedLog is the log of a graph as last committed. It is read when the first view needs it.
type storedLog struct {
	once sync.Once
	log  layers.Log
	err  error
}

// heldLog returns a log that need not be read.
func heldLog(log layers.Log) *storedLog {
	l := &storedLog{log: log}
	l.once.Do(func() {})
	return l
}

func (l *storedLog) get(reader pebble.Reader, r *Record) (layers.Log, error) {
	l.once.Do(func() {
		var changes []layers.Change
		changes, l.err = readLog(reader, r)
		l.log = layers.NewLog(changes)
	})
	return l.log, l.err
}

func readLog(reader pebble.Reader, r *Record) (changes []layers.Change, err error) {
	if r.Logged == 0 {
		return nil, nil
	}
	each := func(visit func(record []byte) error) error {
		return disk.Scan(reader, logKey(r.Area, 0), logKey(r.Area, r.Logged), func(_, value []byte) error { return visit(value) })
	}
	found, total := uint32(0), 0
	err = each(func(record []byte) error { // growing the list would take longer than decoding it
		found, total = found+1, total+layers.CountChanges(record)
		return nil
	})
	changes = make([]layers.Change, 0, total)
	err = cmp.Or(err, each(func(record []byte) (err error) {
		changes, err = layers.DecodeChanges(changes, record, r.IDs)
		return err
	}))
	if err == nil && found != r.Logged {
		return nil, codec.Damaged("the log of graph %q holds %d commits, and should hold %d", r.Name, found, r.Logged)
	}
	return changes, err
}

func logKey(a keyspace.Area, number uint32) []byte {
	return a.Key(keyspace.Numbered(keyspace.Log, number))
}
