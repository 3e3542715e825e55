package db

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/db/internal/indexing"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Optimize writes the graph and its indexes anew, with the vertices in order of degree again. After
// much change this makes queries faster and frees space. Answers stay the same, but their order may
// not, and the cursors of indexes end. memory is as in [LoadOptions].
//
// Afterwards no file of the database holds what has been removed from the graph, but for the entries of a log. If a query that began earlier is still
// running, that is so soon after it ends. If only this erasing fails, the error wraps [ErrUntidy].
func (g *Graph) Optimize(ctx context.Context, memory int64) error {
	if err := g.rebuild(ctx, memory, false); err != nil {
		return err
	}
	ctx, release := g.store.Bind(ctx)
	defer release()
	return g.store.Erase(ctx)
}

func (g *Graph) rebuild(ctx context.Context, memory int64, repair bool) error {
	return g.maintain(ctx, func(ctx context.Context, t *store.Txn) error { return g.rebuildWithIndexes(ctx, t, memory, repair) })
}

func (g *Graph) rebuildWithIndexes(ctx context.Context, t *store.Txn, memory int64, repair bool) error {
	if err := t.Rebuild(ctx, memory, repair); err != nil {
		return err
	}
	for i := range t.Base.Indexes {
		if err := g.keeper(t).Rebuild(ctx, &t.Base.Indexes[i], memory, repair); err != nil {
			return err
		}
	}
	return nil
}

// renumber frees the ids of expired vertices. It follows a commit, which its failure must not call into question.
func (g *Graph) renumber(ctx context.Context, memory int64) {
	_ = g.maintain(ctx, func(ctx context.Context, t *store.Txn) error { // Close reports a failure
		if !t.DueForRenumbering() { // another writer has come first
			return nil
		}
		err := g.rebuildWithIndexes(ctx, t, memory, false)
		if err != nil {
			t.PutOffRenumbering(err)
		}
		return err
	})
}

// maintain commits a change that adds and removes no edge.
func (g *Graph) maintain(ctx context.Context, change func(context.Context, *store.Txn) error) error {
	ctx, release := g.store.Bind(ctx)
	defer release()
	t, err := g.store.Begin(ctx, g.name)
	if err != nil {
		return err
	}
	defer t.Close()
	if err := change(ctx, t); err != nil {
		return err
	}
	return t.Commit()
}

// Check reads every graph whole, and compares whatever is stored twice: out-lists with in-lists,
// names with ids, counts with contents, and each index with a fresh search and with its log. It returns nil if all
// agrees, and otherwise an error that wraps [ErrDamaged] and lists the faults.
func (d *DB) Check(ctx context.Context) error {
	var faults []error
	for _, name := range d.Graphs() {
		if err := d.graph(name).Check(ctx); errors.Is(err, ErrDamaged) {
			faults = append(faults, err)
		} else if err != nil && !errors.Is(err, ErrNoGraph) {
			return err
		}
	}
	return errors.Join(faults...)
}

// Check is [DB.Check] for one graph.
func (g *Graph) Check(ctx context.Context) error {
	return g.read(ctx, func(ctx context.Context, v *store.View) error {
		var faults []error
		for _, err := range v.Check(ctx) {
			faults = append(faults, fmt.Errorf("graph %q: %w", g.name, err))
		}
		for i, sound := 0, len(faults) == 0; i < len(v.Indexes) && sound; i++ {
			if err := indexing.Check(ctx, v, g.thresholds, &v.Indexes[i]); err != nil {
				faults = append(faults, fmt.Errorf("graph %q, index %q: %w", g.name, v.Indexes[i].Name, err))
			}
		}
		return cmp.Or(context.Cause(ctx), errors.Join(faults...))
	})
}

// Repair is [Graph.Optimize] for a damaged graph. It derives the in-lists, the ids, the counts and
// the indexes again from the out-lists, the names and the attributes. If one of those is damaged it
// fails and changes nothing. A vertex without edges is lost if its id is. A damaged log keeps the entries after the damage.
func (g *Graph) Repair(ctx context.Context) error { return g.rebuild(ctx, 0, true) }

// Backup writes a copy of the database, as it is at one moment, to a new or empty folder. Reads and
// writes go on meanwhile. The folder is no database until the copy is whole.
func (d *DB) Backup(ctx context.Context, path string) error {
	ctx, release := d.store.Bind(ctx)
	defer release()
	return d.store.Backup(ctx, path)
}
