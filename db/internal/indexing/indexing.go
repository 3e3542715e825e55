// Package indexing gives package index the cycles of a graph: to build an index, to keep it true in each commit, and to check it.
package indexing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/lens"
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
	// Now is the time of the commit, for logs.
	Now time.Time
}

// sortShare divides the memory, since the search and the sort of its cycles run at once.
const sortShare = 4

func (k Keeper) request(view *store.View, q query.Query) plan.Request {
	return plan.Request{View: view, Query: q, Thresholds: k.Thresholds}
}

// Build adds an index to a transaction's graph, unless it would take more than maxSize bytes.
// Of the query it also takes the threads, the memory and the progress.
func (k Keeper) Build(ctx context.Context, name string, q query.Query, sortMemory, maxSize int64) error {
	return k.buildFrom(ctx, k.Txn.View, name, q, sortMemory, maxSize)
}

// Rebuild builds an index of the transaction's base for the graph that has taken its place. With repair, a damaged log is no error.
func (k Keeper) Rebuild(ctx context.Context, old *store.IndexRecord, memory int64, repair bool) error {
	if err := k.Build(ctx, old.Name, old.Definition, memory, k.Txn.FreeSpace()); err != nil || !old.HasLog() {
		return err
	}
	return k.carryLog(ctx, k.Txn.View, old, memory, repair)
}

// Inherit gives a graph that has been loaded in the place of another those of its indexes that have a log.
func (k Keeper) Inherit(ctx context.Context, memory int64) error {
	t := k.Txn
	for i := range t.Base.Indexes {
		if x := &t.Base.Indexes[i]; x.HasLog() {
			if err := k.inherit(ctx, x, memory); err != nil {
				return fmt.Errorf("index %q has a log, and cannot be kept for the new graph; to do without it, drop it first: %w", x.Name, err)
			}
		}
	}
	return nil
}

func (k Keeper) inherit(ctx context.Context, x *store.IndexRecord, memory int64) error {
	t, q := k.Txn, x.Definition
	if t.Undirected != t.Base.Undirected || (t.Timed > 0 && t.Base.Timed > 0 && t.TimeUnit != t.Base.TimeUnit) {
		return fmt.Errorf("%w: the graphs differ in their direction or in the unit of their times", query.ErrInvalid)
	}
	if err := lens.CheckAttributes(t.View, &q); err != nil {
		return err
	}
	if _, err := currency.Check(ctx, t.View, &q, currency.MixesNone); err != nil {
		return err
	}
	return k.Rebuild(ctx, x, memory, false)
}

// buildFrom takes the cycles from a view, which is the transaction's own or its base.
func (k Keeper) buildFrom(ctx context.Context, view *store.View, name string, q query.Query, sortMemory, maxSize int64) error {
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
	storage, err := k.Txn.NewArea(ctx)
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
	return storage.KeepIndex(name, x)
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
		made, broke, err := k.follow(ctx, x)
		if err != nil {
			return nil, fmt.Errorf("index %q: %w", x.Name, err)
		}
		changes = append(changes, Change{x.Name, made, broke})
	}
	return changes, nil
}

// renew builds each outdated index again for the graph as it was, so that the transaction's changes
// then count as they do for any other. One whose search needs more memory stays outdated, which harms no answer,
// unless it has a log, which would miss the change.
func (k Keeper) renew(ctx context.Context, memory int64) error {
	t := k.Txn
	for _, x := range t.Base.Indexes {
		if !x.IsOutdated() {
			continue
		}
		q := x.Definition
		q.Memory = memory
		err := k.buildFrom(ctx, t.Base, x.Name, q, memory, t.FreeSpace())
		if err == nil && x.HasLog() {
			err = k.carryLog(ctx, t.Base, &x, memory, true)
		}
		if err != nil && (x.HasLog() || !errors.Is(err, plan.ErrMemory)) {
			return fmt.Errorf("index %q is outdated, and must be built again or dropped: %w", x.Name, err)
		}
	}
	return nil
}

func (k Keeper) follow(ctx context.Context, x *store.IndexRecord) (made, broke int64, err error) {
	backward, errBackward := delta.Backward(k.Txn)
	forward, errForward := delta.Forward(k.Txn)
	if err := cmp.Or(errBackward, errForward); err != nil {
		return 0, 0, err
	}
	if x.HasLog() {
		return k.updateLogged(ctx, x, backward, forward)
	}
	return k.update(ctx, x, backward, forward, nil)
}

// update edits an index. log may be nil.
func (k Keeper) update(ctx context.Context, x *store.IndexRecord, backward, forward delta.Change, log *logging) (made, broke int64, err error) {
	t := k.Txn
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
	if log != nil {
		change = log.observe(change, newNamer(before), newNamer(after))
	}
	made, broke, err = x.Edit(ctx, keys, t.IDs, change)
	return made, broke, cmp.Or(before.Outcome(err), keys.Close())
}

// Check compares an index with itself, with a fresh search and with its log. An outdated one is never read, so
// whatever it holds is no damage.
func Check(ctx context.Context, view *store.View, thresholds *plan.Thresholds, x *store.IndexRecord) error {
	if x.IsOutdated() {
		return nil
	}
	search := x.Definition
	search.NoIndex = true
	request := plan.Request{View: view, Query: search, Thresholds: thresholds}
	run, err := engine.StartChecked(ctx, request, plan.ToList)
	if err != nil {
		return err
	}
	defer run.Close()
	err = rings.ReadIndex(view, x, func(stored *index.View) error { return stored.Check(ctx, view.Undirected, searchOf(ctx, run)) })
	if err != nil || !x.HasLog() {
		return err
	}
	return checkLog(ctx, request, x)
}
