package planner

import (
	"cmp"
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/engine/store"
	"github.com/lcdb-go/lcdb/query"
)

// BuildIndex adds an index to a transaction's graph, unless it would take more than maxSize bytes.
// Of the query it also takes the threads, the memory and the progress.
func BuildIndex(ctx context.Context, t *store.Txn, name string, q query.Query, sortMemory, maxSize int64) error {
	const sortShare = 4 // the search and the sort of its cycles run at once
	definition, err := index.Define(q)
	if err != nil {
		return err
	}
	search := definition
	search.NoIndex, search.Threads, search.Progress, search.Memory = true, q.Threads, q.Progress, q.Memory-q.Memory/sortShare
	run, err := startWhole(ctx, t.View, search)
	if err != nil {
		return err
	}
	defer run.Close()
	storage, err := t.NewIndex(ctx)
	if err != nil {
		return err
	}
	defer storage.Close()
	space := storage.Space(sortMemory).Part(sortShare)
	options := index.BuildOptions{MaxSize: max(1, maxSize), Memory: space.Memory, Scratch: space.Dir}
	x, err := index.Build(ctx, storage, definition, run.asSearch(ctx), options)
	if err != nil {
		return err
	}
	return storage.Keep(name, x)
}

func (r *Run) asSearch(ctx context.Context) index.Search {
	return func(visit func(index.Cycle) bool) error { return r.each(ctx, toList, visit) }
}

// IndexChange is what a transaction did to an index.
type IndexChange struct {
	Index       string
	Made, Broke int64
}

// UpdateIndexes brings every index in line with a transaction's changes. It searches only around
// the added edges and the changed vertices.
func UpdateIndexes(ctx context.Context, t *store.Txn) (changes []IndexChange, err error) {
	for i := range t.Indexes {
		x := &t.Indexes[i]
		made, broke, err := updateIndex(ctx, t, x)
		if err != nil {
			return nil, fmt.Errorf("index %q: %w", x.Name, err)
		}
		changes = append(changes, IndexChange{x.Name, made, broke})
	}
	return changes, nil
}

func updateIndex(ctx context.Context, t *store.Txn, x *store.IndexRecord) (made, broke int64, err error) {
	backward, errBackward := Backward(t)
	forward, errForward := Forward(t)
	if err := cmp.Or(errBackward, errForward); err != nil {
		return 0, 0, err
	}
	backward.ByID, forward.ByID = true, true
	before, err := StartDelta(ctx, t.Base, x.Definition, backward)
	if err != nil {
		return 0, 0, err
	}
	defer before.Close()
	after, err := StartDelta(ctx, t.View, x.Definition, forward)
	if err != nil {
		return 0, 0, err
	}
	defer after.Close()
	keys := t.IndexKeys(x)
	change := index.Change{Lost: before.changedEnds(), Broken: before.accountedFor(), Made: after.asSearch(ctx)}
	made, broke, err = x.Edit(ctx, keys, t.IDs, change)
	return made, broke, cmp.Or(before.outcome(err), keys.Close())
}

// CheckIndex compares an index with itself, and with a fresh search.
func CheckIndex(ctx context.Context, view *store.View, x *store.IndexRecord) error {
	search := x.Definition
	search.NoIndex = true
	run, err := startWhole(ctx, view, search)
	if err != nil {
		return err
	}
	defer run.Close()
	return run.readIndex(x).Check(ctx, view.Undirected, run.asSearch(ctx))
}
