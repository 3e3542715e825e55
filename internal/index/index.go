// Package index builds indexes of cycles and keeps them true as edges change.
package index

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/planner"
	"github.com/lcdb-go/lcdb/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Build adds an index of the query's cycles to a transaction's graph, unless it would take more
// than room bytes.
func Build(ctx context.Context, t *store.Txn, name string, q query.Query, room int64) error {
	rules := planner.Rules(q)
	search := rules
	search.NoIndex, search.Threads, search.Progress = true, q.Threads, q.Progress
	run, err := planner.StartAsIs(t.View, search)
	if err != nil {
		return err
	}
	defer run.Close()
	err = t.BuildIndex(ctx, name, rules, q.Memory, room, func(add func(store.Cycle) bool) error { return run.Each(ctx, add) })
	if errors.Is(err, store.ErrIndexTooLarge) {
		return fmt.Errorf("%w: it has outgrown the %s that it may take", err, humanize.IBytes(uint64(room)))
	}
	return err
}

// bytesPerCycle is what a cycle takes, with its lookups, in the real graphs that were measured.
func bytesPerCycle(length int, perEdge bool) float64 {
	if perEdge {
		return 8 + 8*float64(length)
	}
	return 3 + 0.5*float64(length)
}

// Refuse returns an error that gives the expected size, if an index would take more than room bytes.
// limit says what sets that bound.
func Refuse(ctx context.Context, view *store.View, q query.Query, room int64, limit string) error {
	search := planner.Rules(q)
	search.Threads = q.Threads
	perEdge, byFormula := search.PerEdge, search.MaxLength <= 7
	sampled := !perEdge && !byFormula && min(search.MaxLength, int(view.IDs)) <= cycles.LongestEstimated
	if perEdge || (!byFormula && !sampled) {
		const worthCounting = 20_000_000 // beyond this, the build itself watches its size
		search.Limit = min(worthCounting, 1+int64(float64(room)/bytesPerCycle(search.MinLength, perEdge)))
	}
	run, err := planner.Start(view, search)
	if err != nil {
		return err
	}
	defer run.Close()

	var count, size float64
	expect := func(length int, n float64) { count, size = count+n, size+n*bytesPerCycle(length, perEdge) }
	about := "about"
	if sampled {
		var e query.Estimate
		e, err = run.Estimate(ctx, query.Sampling{Samples: 8})
		for length, interval := range e.ByLength {
			expect(length, interval.Low)
		}
	} else {
		var counts query.Counts
		counts, err = run.Count(ctx)
		if !counts.Complete {
			about = "at least"
		}
		for length, n := range counts.ByLength {
			expect(length, float64(n))
		}
	}
	if errors.Is(err, cycles.ErrTooLarge) {
		about, count, size = "at least", math.MaxUint64, math.MaxUint64
	} else if err != nil || size <= float64(room) {
		return err
	}
	whole := func(x float64) *big.Int { n, _ := big.NewFloat(x).Int(nil); return n }
	return fmt.Errorf("%w: %s %s cycles in %s, and %s is %s; choose a smaller length or stricter rules",
		store.ErrIndexTooLarge, about, humanize.BigComma(whole(count)), humanize.BigIBytes(whole(size)), limit, humanize.IBytes(uint64(room)))
}

// Change is what a transaction did to an index.
type Change struct {
	Index       string
	Made, Broke int64
}

// Update brings every index in line with a transaction's changes. It reads only the blocks that
// hold both ends of a removed edge, and searches only around the added ones.
func Update(ctx context.Context, t *store.Txn) (changes []Change, err error) {
	if len(t.Indexes) == 0 {
		return nil, nil
	}
	added, removed := planner.InOrder(t.Added), planner.InOrder(t.Removed)
	for i := range t.Indexes {
		change := Change{Index: t.Indexes[i].Name}
		editor, rules := t.EditIndex(&t.Indexes[i]), t.Indexes[i].Query
		change.Broke, err = removeBroken(ctx, t.Base, editor, rules, removed, added)
		if err == nil {
			change.Made, err = addMade(ctx, t.View, editor, rules, added, removed)
		}
		if err == nil {
			err = editor.Finish()
		}
		if err != nil {
			return nil, fmt.Errorf("index %q: %w", change.Index, err)
		}
		changes = append(changes, change)
	}
	return changes, nil
}

func removeBroken(ctx context.Context, before *store.View, e *store.IndexEditor, rules query.Query, removed, added []cycles.Link) (int64, error) {
	run, err := planner.StartDelta(before, rules, removed, added)
	if err != nil {
		return 0, err
	}
	defer run.Close()
	return e.Remove(ctx, run.Pairs(), run.Owes)
}

func addMade(ctx context.Context, after *store.View, e *store.IndexEditor, rules query.Query, added, removed []cycles.Link) (made int64, err error) {
	run, err := planner.StartDelta(after, rules, added, removed)
	if err != nil {
		return 0, err
	}
	defer run.Close()
	var failure error
	err = run.Each(ctx, func(c store.Cycle) bool {
		made++
		failure = e.Add(c)
		return failure == nil
	})
	return made, errors.Join(failure, err)
}
