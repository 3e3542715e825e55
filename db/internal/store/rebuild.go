package store

import (
	"context"
	"errors"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
)

// Rebuild replaces the graph by a copy whose ids are in order of degree again. The copy has no
// indexes: the caller builds them anew before it commits. Nothing else may be done in the
// transaction. With repair, it trusts only the out-lists, the names, the attributes and the properties.
func (t *Txn) Rebuild(ctx context.Context, memory int64, repair bool) error {
	old := t.Base
	old.edges.Uncounted = repair
	if repair {
		old.cache = &cache{}
	}
	names := old.Names()
	if err := names.ReadAll(); err != nil {
		return err
	}
	record, err := t.store.build(ctx, t.Name, memory, func(l *Loader) error {
		*l.Schema, l.record.Keyed = t.Schema, t.Keyed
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
		l.record.VertexProperties = t.VertexProperties
		err = old.scanVertexValues(ctx, func(id uint32, property, value string) error {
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
	t.obsolete, t.dirty, t.work = t.areas(), true, &workingSet{}
	t.Record, t.cache = record, &cache{}
	t.Fail(t.lookups.close())
	t.stack(t.store.engine.Db, layers.NewLog(nil))
	t.ownLayers, t.ownChanges = 0, 0
	return nil
}
