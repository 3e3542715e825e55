package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// BuildIndex adds an index to a transaction's graph, unless it would take more than maxSize bytes.
// Of the query it also takes the threads, the memory and the progress.
func BuildIndex(ctx context.Context, t *store.Txn, name string, q query.Query, sortMemory, maxSize int64) error {
	return buildIndexOf(ctx, t.View, t, name, q, sortMemory, maxSize)
}

// buildIndexOf takes the cycles from a view, which is the transaction's own or its base.
func buildIndexOf(ctx context.Context, view *store.View, t *store.Txn, name string, q query.Query, sortMemory, maxSize int64) error {
	const sortShare = 4 // the search and the sort of its cycles run at once
	definition, err := index.Define(q)
	if err != nil {
		return err
	}
	search := definition
	search.NoIndex, search.Threads, search.Progress, search.Memory = true, q.Threads, q.Progress, q.Memory-q.Memory/sortShare
	run, err := startWhole(ctx, view, search)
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
// the added edges and the changed vertices. The cycles that break are those that undoing the changes would make.
//
// An outdated index is built again first. memory, if positive, bounds the search for that.
func UpdateIndexes(ctx context.Context, t *store.Txn, memory int64) (changes []IndexChange, err error) {
	if err := renewIndexes(ctx, t, memory); err != nil {
		return nil, err
	}
	for i := range t.Indexes {
		x := &t.Indexes[i]
		if x.IsOutdated() {
			continue
		}
		made, broke, err := updateIndex(ctx, t, x)
		if err != nil {
			return nil, fmt.Errorf("index %q: %w", x.Name, err)
		}
		changes = append(changes, IndexChange{x.Name, made, broke})
	}
	return changes, nil
}

// renewIndexes builds each outdated index again for the graph as it was, so that the transaction's changes
// then count as they do for any other. One whose search needs more memory stays outdated, which harms no answer.
func renewIndexes(ctx context.Context, t *store.Txn, memory int64) error {
	for _, x := range t.Base.Indexes {
		if !x.IsOutdated() {
			continue
		}
		q := x.Definition
		q.Memory = memory
		if err := buildIndexOf(ctx, t.Base, t, x.Name, q, memory, t.FreeSpace()); err != nil && !errors.Is(err, ErrMemory) {
			return fmt.Errorf("index %q is outdated, and must be built again or dropped: %w", x.Name, err)
		}
	}
	return nil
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

// CheckIndex compares an index with itself, and with a fresh search. An outdated one is never read, so
// whatever it holds is no damage.
func CheckIndex(ctx context.Context, view *store.View, x *store.IndexRecord) error {
	if x.IsOutdated() {
		return nil
	}
	search := x.Definition
	search.NoIndex = true
	run, err := startWhole(ctx, view, search)
	if err != nil {
		return err
	}
	defer run.Close()
	return run.readIndex(x).Check(ctx, view.Undirected, run.asSearch(ctx))
}

// RefuseLargeIndex returns an error that gives the expected size, if an index of the query would
// take more than room bytes. limit says what sets that bound.
func RefuseLargeIndex(ctx context.Context, view *store.View, q query.Query, room int64, limit string) error {
	byLength, whole, err := expectCycles(ctx, view, q, room)
	var count, size float64
	for length, n := range byLength {
		count += n
		size += n * index.ExpectedSize(length, &q)
	}
	if errors.Is(err, cycles.ErrTooLarge) {
		whole, count, size = false, math.MaxUint64, math.MaxUint64
	} else if err != nil || size <= float64(room) {
		return err
	}
	about := "about"
	if !whole {
		about = "at least"
	}
	return fmt.Errorf("%w: %s %s cycles in %s, and %s is %s; choose a smaller length or stricter rules", index.ErrTooLarge,
		about, humanize.BigComma(truncate(count)), humanize.BigIBytes(truncate(size)), limit, humanize.IBytes(uint64(room)))
}

func truncate(x float64) *big.Int {
	n, _ := big.NewFloat(x).Int(nil)
	return n
}

// expectCycles counts or samples a query's cycles, whichever is quick. Where neither is, it counts
// only until they would overfill the room, and whole is false.
func expectCycles(ctx context.Context, view *store.View, q query.Query, room int64) (byLength map[int]float64, whole bool, err error) {
	search := q.Only(index.Defining)
	search.Threads, search.Memory = q.Threads, q.Memory
	needsSearch := search.IsPerEdge() || search.Chordless
	byFormula := !needsSearch && search.MaxLength < cycles.LongestCounted // the last length takes much longer
	sampled := !needsSearch && !byFormula && min(search.MaxLength, int(view.IDs)) <= cycles.LongestEstimated
	if !byFormula && !sampled {
		const worthCounting = 20_000_000 // beyond this, the build itself watches its size
		fitting := float64(room) / index.ExpectedSize(max(1, search.MinLength), &search)
		search.Limit = min(worthCounting, 1+int64(fitting))
	}
	run, err := Start(ctx, view, search)
	if err != nil {
		return nil, false, err
	}
	defer run.Close()

	byLength = map[int]float64{}
	if sampled {
		estimate, err := run.Estimate(ctx, query.Sampling{Samples: 8})
		for length, interval := range estimate.ByLength {
			byLength[length] = interval.Low
		}
		return byLength, true, err
	}
	counts, err := run.Count(ctx)
	for length, n := range counts.ByLength {
		byLength[length] = float64(n)
	}
	return byLength, counts.Complete, err
}
