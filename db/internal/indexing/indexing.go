// Package indexing gives package index the cycles of a graph: to build an index, to keep it true in each commit, and to check it.
package indexing

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// Keeper builds and updates the indexes of one transaction.
type Keeper struct {
	Txn        *store.Txn
	Thresholds *plan.Thresholds
}

func (k Keeper) request(view *store.View, q query.Query) plan.Request {
	return plan.Request{View: view, Query: q, Thresholds: k.Thresholds}
}

// Build adds an index to a transaction's graph, unless it would take more than maxSize bytes.
// Of the query it also takes the threads, the memory and the progress.
func (k Keeper) Build(ctx context.Context, name string, q query.Query, sortMemory, maxSize int64) error {
	return k.buildFrom(ctx, k.Txn.View, name, q, sortMemory, maxSize)
}

// buildFrom takes the cycles from a view, which is the transaction's own or its base.
func (k Keeper) buildFrom(ctx context.Context, view *store.View, name string, q query.Query, sortMemory, maxSize int64) error {
	const sortShare = 4 // the search and the sort of its cycles run at once
	definition, err := index.Define(q)
	if err != nil {
		return err
	}
	search := definition
	search.NoIndex, search.Threads, search.Progress, search.Memory = true, q.Threads, q.Progress, q.Memory-q.Memory/sortShare
	run, err := engine.StartChecked(ctx, k.request(view, search), plan.ToList)
	if err != nil {
		return err
	}
	defer run.Close()
	storage, err := k.Txn.NewIndex(ctx)
	if err != nil {
		return err
	}
	defer storage.Close()
	space := storage.Space(sortMemory).Part(sortShare)
	options := index.BuildOptions{MaxSize: max(1, maxSize), Memory: space.Memory, Scratch: space.Dir}
	x, err := index.Build(ctx, storage, definition, searchOf(ctx, run), options)
	if err != nil {
		return err
	}
	return storage.Keep(name, x)
}

func searchOf(ctx context.Context, r *engine.Run) index.Search {
	return func(visit func(index.Cycle) bool) error { return listing.Of(r).Each(ctx, visit) }
}

// Change is what a transaction did to an index.
type Change struct {
	Index       string
	Made, Broke int64
}

// Update brings every index in line with a transaction's changes. It searches only around
// the added edges and the changed vertices. The cycles that break are those that undoing the changes would make.
//
// An outdated index is built again first. memory, if positive, bounds the search for that.
func (k Keeper) Update(ctx context.Context, memory int64) (changes []Change, err error) {
	if err := k.renew(ctx, memory); err != nil {
		return nil, err
	}
	for i := range k.Txn.Indexes {
		x := &k.Txn.Indexes[i]
		if x.IsOutdated() {
			continue
		}
		made, broke, err := k.update(ctx, x)
		if err != nil {
			return nil, fmt.Errorf("index %q: %w", x.Name, err)
		}
		changes = append(changes, Change{x.Name, made, broke})
	}
	return changes, nil
}

// renew builds each outdated index again for the graph as it was, so that the transaction's changes
// then count as they do for any other. One whose search needs more memory stays outdated, which harms no answer.
func (k Keeper) renew(ctx context.Context, memory int64) error {
	t := k.Txn
	for _, x := range t.Base.Indexes {
		if !x.IsOutdated() {
			continue
		}
		q := x.Definition
		q.Memory = memory
		if err := k.buildFrom(ctx, t.Base, x.Name, q, memory, t.FreeSpace()); err != nil && !errors.Is(err, plan.ErrMemory) {
			return fmt.Errorf("index %q is outdated, and must be built again or dropped: %w", x.Name, err)
		}
	}
	return nil
}

func (k Keeper) update(ctx context.Context, x *store.IndexRecord) (made, broke int64, err error) {
	t := k.Txn
	backward, errBackward := delta.Backward(t)
	forward, errForward := delta.Forward(t)
	if err := cmp.Or(errBackward, errForward); err != nil {
		return 0, 0, err
	}
	backward.ByID, forward.ByID = true, true
	before, broken, err := engine.StartChange(ctx, k.request(t.Base, x.Definition), backward)
	if err != nil {
		return 0, 0, err
	}
	defer before.Close()
	after, _, err := engine.StartChange(ctx, k.request(t.View, x.Definition), forward)
	if err != nil {
		return 0, 0, err
	}
	defer after.Close()
	keys := t.IndexKeys(x)
	change := index.Change{Lost: broken.Ends(), Broken: broken.Has(), Made: searchOf(ctx, after)}
	made, broke, err = x.Edit(ctx, keys, t.IDs, change)
	return made, broke, cmp.Or(before.Outcome(err), keys.Close())
}

// Check compares an index with itself, and with a fresh search. An outdated one is never read, so
// whatever it holds is no damage.
func Check(ctx context.Context, view *store.View, thresholds *plan.Thresholds, x *store.IndexRecord) error {
	if x.IsOutdated() {
		return nil
	}
	search := x.Definition
	search.NoIndex = true
	run, err := engine.StartChecked(ctx, plan.Request{View: view, Query: search, Thresholds: thresholds}, plan.ToList)
	if err != nil {
		return err
	}
	defer run.Close()
	return rings.ReadIndex(view, x, func(stored *index.View) error { return stored.Check(ctx, view.Undirected, searchOf(ctx, run)) })
}
