package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Source is a whole graph to load. Package edgefile makes one from files. It may also be
// a [VertexSource], a [NameBorrower] or a [RowNumberer].
type Source interface {
	// Edges yields the edges once. An error ends the load.
	Edges() iter.Seq2[Edge, error]
	// Vertices is called after Edges, and yields vertices that are kept even if they have no edge.
	Vertices() iter.Seq[string]
	// Schema is called after Edges.
	Schema() Schema
}

// NameBorrower is a [Source] that looks at the distinct names of its edges' ends after the last edge. A load has
// them anyway, and so spares it a list of its own.
type NameBorrower interface {
	Source
	// BorrowNames is called before Edges. names may be called from within that sequence, after it has yielded its
	// last edge. The result must not be changed or kept.
	BorrowNames(names func() []string)
}

// NewSource returns a source of just the given edges, or of none if that is nil.
func NewSource(edges iter.Seq2[Edge, error], schema Schema) Source {
	if edges == nil {
		edges = func(func(Edge, error) bool) {}
	}
	return edgeSource{edges, schema}
}

type edgeSource struct {
	edges  iter.Seq2[Edge, error]
	schema Schema
}

func (s edgeSource) Edges() iter.Seq2[Edge, error] { return s.edges }
func (s edgeSource) Vertices() iter.Seq[string]    { return func(func(string) bool) {} }
func (s edgeSource) Schema() Schema                { return s.schema }

// LoadOptions say how to load a graph.
type LoadOptions struct {
	// Replace lets the new graph take the place of one with the same name. The indexes go with the old graph, but for those
	// that have a log: they are built again, and log the difference.
	Replace bool
	// Memory bounds the bytes used for sorting edges; zero means 1 GiB. The rest goes through
	// scratch files in the database's folder. The vertices' names and properties are held in memory besides.
	Memory int64
	// Counted, if set, is told after the load what has become of the edges. Of those with one key, the last is kept.
	Counted func(RowCounts)
	// Order, if set, is given the order in which the edges came, for [Reader.Features]. It takes 4 bytes for each.
	Order *InputOrder
}

// Load stores the edges as a new directed graph. With nil edges it creates an empty one, to be filled by
// [Graph.Update]. On any error the database is as it was.
func (d *DB) Load(ctx context.Context, name string, edges iter.Seq2[Edge, error]) (*Graph, error) {
	return d.LoadFrom(ctx, name, NewSource(edges, Schema{}), nil)
}

// LoadFrom is [DB.Load] with all choices open. options may be nil, and so may the source.
func (d *DB) LoadFrom(ctx context.Context, name string, source Source, options *LoadOptions) (*Graph, error) {
	if err := checkName("graph", name); err != nil {
		return nil, err
	}
	if options == nil {
		options = &LoadOptions{}
	}
	if source == nil {
		source = NewSource(nil, Schema{})
	}
	ctx, release := d.store.Bind(ctx)
	defer release()
	var loader *store.Loader
	var order *InputOrder
	var replace func(*store.Txn) error
	if options.Replace {
		replace = func(t *store.Txn) error { return d.graph(name).keeper(t).Inherit(ctx, options.Memory) }
	}
	err := d.store.Load(ctx, name, replace, options.Memory, func(l *store.Loader) error {
		if loader = l; options.Order != nil {
			order = &InputOrder{}
			l.KeepOrder()
		}
		return fill(ctx, l, source, order)
	})
	if errors.Is(err, ErrGraphExists) {
		return nil, message.New("%w; %v to replace it", err, message.LoadOption("Replace").Set())
	}
	if err != nil {
		return nil, err
	}
	if options.Counted != nil {
		options.Counted(rowCounts(loader.Outcomes()))
	}
	g := d.graph(name)
	if options.Order != nil {
		order.numbers, order.revision = loader.Order(), g.revision()
		*options.Order = *order
	}
	return g, nil
}

// fill notes the rows of the edges in order, unless that is nil.
func fill(ctx context.Context, l *store.Loader, source Source, order *InputOrder) error {
	f := &batchLoader{loader: l}
	defer f.busy.Wait()
	if source, ok := source.(NameBorrower); ok {
		source.BorrowNames(func() []string {
			_ = f.finish() // it gives the same error again below
			return l.Names()
		})
	}
	numberer, _ := source.(RowNumberer)
	for e, err := range source.Edges() {
		if err != nil {
			return cmp.Or(f.finish(), err)
		}
		if order != nil && numberer != nil {
			order.note(numberer.Row())
		}
		if err := f.add(ctx, &e); err != nil {
			return err
		}
	}
	if err := f.finish(); err != nil {
		return err
	}
	for name := range source.Vertices() {
		if _, err := loadVertex(l, name); err != nil {
			return err
		}
	}
	if source, ok := source.(VertexSource); ok {
		if err := loadVertexProperties(ctx, l, source); err != nil {
			return err
		}
	}
	s := source.Schema()
	if s.Columns["key"] != "" && f.count > 0 && !f.keyed {
		return fmt.Errorf("%w: the source names a column of keys, and its edges have %w", ErrInvalidInput, ErrNoKey)
	}
	*l.Schema = s.stored()
	return cmp.Or(s.Repeats.check(), context.Cause(ctx))
}
