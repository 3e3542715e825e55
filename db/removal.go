package db

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Removal stands for some calls that remove edges. An edge goes if any one of them takes it.
type Removal struct {
	Edges    []Edge    // each as for [Tx.Remove], but its ends need not exist
	Vertices []string  // each as for [Tx.RemoveVertex]
	Before   time.Time // as for [Tx.RemoveBefore], unless it is zero
	Where    []string  // as for [Tx.RemoveWhere], unless it is empty
}

// WouldRemove yields the edges that a removal would take, and changes nothing. It reads every edge.
func (r *Reader) WouldRemove(ctx context.Context, removal Removal) iter.Seq2[Edge, error] {
	return scanning(ctx, r, func(ctx context.Context, view *store.View, yield func(Edge) error) error {
		m, err := newRemovalMatcher(ctx, view, &removal)
		if err != nil {
			return err
		}
		if len(removal.Where) > 0 {
			if m.where, err = lensWhere(ctx, view, removal.Where); err != nil {
				return err
			}
			defer m.where.Close()
		}
		names := view.Names()
		err = view.ScanEdges(ctx, func(l cycles.Link, d *store.Attributes) error {
			if !m.takes(l, d) {
				return nil
			}
			e := newEdge(names.Name(l.From), names.Name(l.To), d)
			if err := view.Err(); err != nil {
				return err
			}
			return yield(e)
		})
		if m.where != nil {
			return cmp.Or(err, m.where.Err())
		}
		return err
	})
}

// removalMatcher is a [Removal] in the terms of one view.
type removalMatcher struct {
	keys     map[string]bool
	patterns map[[2]uint32][]store.Attributes // by the ends as they are stored
	vertices map[uint32]bool
	before   int64
	where    *lens.Lens
}

func newRemovalMatcher(ctx context.Context, view *store.View, removal *Removal) (*removalMatcher, error) {
	m := &removalMatcher{keys: map[string]bool{}, patterns: map[[2]uint32][]store.Attributes{}, vertices: map[uint32]bool{}, before: store.NoTime}
	if !removal.Before.IsZero() {
		m.before = lens.Nanoseconds(removal.Before)
	}
	for _, name := range removal.Vertices {
		id, err := lens.LookUp(view, name, true)
		if err != nil {
			return nil, err
		}
		m.vertices[id] = true
	}
	for _, e := range removal.Edges {
		chosen, err := chooseForRemoval(view, view.Record, e)
		switch {
		case ctx.Err() != nil:
			return nil, context.Cause(ctx)
		case errors.Is(err, ErrNoVertex):
		case err != nil:
			return nil, err
		case chosen.key != "":
			m.keys[chosen.key] = true
		default:
			there, back := [2]uint32{chosen.from, chosen.to}, [2]uint32{chosen.to, chosen.from}
			m.patterns[there] = append(m.patterns[there], chosen.pattern)
			if view.Undirected {
				m.patterns[back] = append(m.patterns[back], chosen.pattern)
			}
		}
	}
	return m, nil
}

func (m *removalMatcher) takes(l cycles.Link, d *store.Attributes) bool {
	return m.keys[d.Key] || m.vertices[l.From] || m.vertices[l.To] || (d.Time != store.NoTime && d.Time < m.before) ||
		slices.ContainsFunc(m.patterns[[2]uint32{l.From, l.To}], func(pattern store.Attributes) bool { return d.Matches(&pattern) }) ||
		(m.where != nil && len(m.where.AppendSeen(nil, []cycles.Link{l})) > 0)
}
