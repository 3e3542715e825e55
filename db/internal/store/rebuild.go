package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/build"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
)

// Load builds a graph from what fill gives the loader, then puts it in place in one step. It takes the place of another
// only if replace is given. If that graph has logs, replace is called to carry them over, as after [Txn.Rebuild].
func (s *Store) Load(ctx context.Context, name string, replace func(*Txn) error, memory int64, fill func(*Loader) error) error {
	if err := s.beginWrite(ctx); err != nil {
		return err
	}
	defer s.endWrite()
	var obsolete []keyspace.Area
	s.mu.RLock()
	old := s.graphs[name]
	s.mu.RUnlock()
	if old != nil && replace == nil {
		return fmt.Errorf("%w: %q", ErrGraphExists, name)
	} else if old != nil {
		obsolete = old.record.Areas()
	}
	record, err := s.build(ctx, name, memory, fill)
	if err != nil {
		return err
	}
	if old == nil || !slices.ContainsFunc(old.record.Indexes, func(x IndexRecord) bool { return x.HasLog() }) {
		defer s.askForUpkeep(nil)
		return s.commit(s.disk.Db.NewBatch(), graphStates{name: newGraphState(record)}, obsolete...)
	}
	base, err := s.View(name)
	if err != nil {
		return err
	}
	t := s.newTxn(ctx, base, func() {})
	defer t.Close()
	t.replaceBy(record)
	if err := replace(t); err != nil {
		return err
	}
	return t.Commit()
}

// build writes a graph to new areas.
func (s *Store) build(ctx context.Context, name string, memory int64, fill func(*Loader) error) (*Record, error) {
	named, err := s.disk.NewArea()
	if err != nil {
		return nil, err
	}
	defer named.Discard()
	edges, err := s.disk.NewRun()
	if err != nil {
		return nil, err
	}
	defer edges.Discard()
	timeline := s.thresholds.Timeline
	if s.transient { // a graph in memory is mostly asked once
		timeline = math.MaxInt64
	}
	record, run, err := build.Graph(ctx, named, edges, s.disk.Scratch(orDefault(memory)), timeline, fill)
	if err != nil {
		return nil, err
	}
	record.Name, record.Area, run.Area = name, named.Area, uint32(edges.Area)
	record.SetLayers(layers.With(nil, layers.Layer{layers.Added: run}), layers.Log{})
	return record, named.Ingest(edges)
}

// defaultMemory bounds a build or a transaction that was given no bound.
const defaultMemory = 1 << 30

func orDefault(memory int64) int64 { return cmp.Or(max(0, memory), defaultMemory) }

// Rebuild replaces the graph by a copy whose ids are in order of degree again. The copy has no
// indexes: the caller builds them anew before it commits. Nothing else may be done in the
// transaction. With repair, it trusts only the out-lists, the names, the attributes and the properties.
func (t *Txn) Rebuild(ctx context.Context, memory int64, repair bool) error {
	old := t.Base
	old.edges.Uncounted = repair
	if repair {
		old.forgetCache()
	}
	names := old.Names()
	if err := names.ReadAll(); err != nil {
		return err
	}
	record, err := t.store.build(ctx, t.Name, memory, func(l *Loader) error {
		l.Inherit(t.Record)
		ids := make([]uint32, t.IDs) // the provisional id plus one
		vertex := func(id uint32) uint32 {
			if ids[id] == 0 {
				provisional, _ := l.Vertex(names.Name(id))
				ids[id] = provisional + 1
			}
			return ids[id] - 1
		}
		err := old.ScanVertices("", func(name string, id uint32) bool {
			if name == names.Name(id) {
				vertex(id)
			}
			return ctx.Err() == nil
		})
		if err != nil && (!repair || !errors.Is(err, ErrDamaged)) {
			return err
		}
		err = old.ScanVertexValues(ctx, func(id uint32, property, value string) error {
			l.VertexValue(vertex(id), property, value)
			return nil
		})
		if err != nil {
			return err
		}
		lost := slices.Clone(t.Vocabulary.Labels)
		err = old.ScanEdges(ctx, func(link cycles.Link, d *Attributes) error {
			if len(lost) > 0 && d != nil {
				lost = slices.DeleteFunc(lost, func(label string) bool { return label == d.Label })
			}
			return l.Edge(vertex(link.From), vertex(link.To), d)
		})
		l.Schema.Vocabulary.Labels = slices.DeleteFunc(slices.Clone(t.Vocabulary.Labels), func(label string) bool { return slices.Contains(lost, label) })
		return err
	})
	if err != nil {
		return err
	}
	t.replaceBy(record)
	return nil
}

func (t *Txn) replaceBy(record *Record) {
	t.obsolete, t.dirty, t.work = t.Areas(), true, &workingSet{}
	t.Record, t.cache = record, &cache{}
	t.Fail(t.lookups.close())
	t.open(layers.NewLog(nil))
	t.ownLayers, t.ownChanges = 0, 0
}
