package db

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"unicode/utf8"

	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Vertex is a vertex with its properties. An empty value is a missing one.
type Vertex struct {
	Name       string
	Properties map[string]string
}

func (v *Vertex) check() error {
	if err := checkName("vertex", v.Name); err != nil {
		return err
	}
	for property, value := range v.Properties {
		if err := checkName("property", property); err != nil {
			return err
		}
		if !utf8.ValidString(value) {
			return fmt.Errorf("%w: the %.40q of vertex %.40q is not UTF-8", ErrInvalidInput, property, v.Name)
		}
	}
	return nil
}

// VertexSource is a [Source] whose vertices have properties.
type VertexSource interface {
	Source
	// VertexProperties is called after Edges. It may yield vertices that have no edge, and a vertex
	// more than once, but not with two values of one property. An error ends the load.
	VertexProperties() iter.Seq2[Vertex, error]
}

func loadVertexProperties(ctx context.Context, l *store.Loader, source VertexSource) error {
	for v, err := range source.VertexProperties() {
		if err == nil {
			err = v.check()
		}
		if err != nil {
			return err
		}
		id, _ := l.Vertex(v.Name)
		for property, value := range v.Properties {
			if earlier := l.VertexValue(id, property, value); earlier != "" && earlier != value {
				return fmt.Errorf("%w: vertex %.40q is given twice, with the %s %.40q and %.40q", ErrInvalidInput, v.Name, property, earlier, value)
			}
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	return nil
}

// Vertex returns a vertex with its properties.
func (r *Reader) Vertex(ctx context.Context, name string) (v Vertex, err error) {
	err = r.read(ctx, func(_ context.Context, view *store.View) error {
		id, err := lens.LookUp(view, name, true)
		if err != nil {
			return err
		}
		v = Vertex{name, view.PropertiesOf(id)}
		return view.Err()
	})
	return v, err
}

// EdgesOf yields the edges that start or end at a vertex, each once and as it was stored, in no meaningful order.
func (r *Reader) EdgesOf(ctx context.Context, vertex string) iter.Seq2[Edge, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(Edge) error) error {
		id, err := lens.LookUp(view, vertex, true)
		if err != nil {
			return err
		}
		names := view.Names()
		return view.ScanEdgesOf(ctx, id, func(from, to uint32, d *store.Attributes) error {
			e := newEdge(names.Name(from), names.Name(to), d)
			if err := view.Err(); err != nil {
				return err
			}
			return yield(e)
		})
	})
}

// VertexProperties yields every vertex with its properties, in byte order of the names.
func (r *Reader) VertexProperties(ctx context.Context) iter.Seq2[Vertex, error] {
	return scanVertices(ctx, r, "", func(view *store.View, name string, id uint32) Vertex { return Vertex{name, view.PropertiesOf(id)} })
}

// Vertices yields the names that start with a prefix, in byte order.
func (r *Reader) Vertices(ctx context.Context, prefix string) iter.Seq2[string, error] {
	return scanVertices(ctx, r, prefix, func(_ *store.View, name string, _ uint32) string { return name })
}

func scanVertices[T any](ctx context.Context, r *Reader, prefix string, itemOf func(*store.View, string, uint32) T) iter.Seq2[T, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(T) error) error {
		var stopped error
		err := view.ScanVertices(prefix, func(name string, id uint32) bool {
			item := itemOf(view, name, id)
			stopped = cmp.Or(context.Cause(ctx), view.Err())
			if stopped == nil {
				stopped = yield(item)
			}
			return stopped == nil
		})
		return cmp.Or(err, stopped)
	})
}

// SetVertex adds a vertex if it is new, and sets the given properties. An empty value takes one away,
// and those that are not given stay. Indexes follow at the commit, as they do for edges.
func (tx *Tx) SetVertex(v Vertex) error {
	return tx.write(func() error {
		if err := v.check(); err != nil {
			return err
		}
		id, err := tx.txn.AddVertex(v.Name)
		for property, value := range v.Properties {
			if err == nil {
				err = tx.txn.SetVertexValue(id, property, value)
			}
		}
		return err
	})
}
