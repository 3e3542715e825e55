package indexing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/tally"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/query"
)

// RefuseLarge returns an error that gives the expected size, if an index of the query would
// take more than room bytes. limit says what sets that bound.
func RefuseLarge(ctx context.Context, request plan.Request, room int64, limit string) error {
	byLength, whole, err := expectCycles(ctx, request, room)
	var count, size float64
	for length, n := range byLength {
		count += n
		size += n * index.ExpectedSize(length, &request.Query)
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
func expectCycles(ctx context.Context, request plan.Request, room int64) (byLength map[int]float64, whole bool, err error) {
	q, search := &request.Query, request.Query.Only(index.Defining)
	search.Threads, search.Memory, search.MixCurrencies = q.Threads, q.Memory, q.MixCurrencies
	needsSearch := search.IsPerEdge() || search.Chordless
	byFormula := !needsSearch && search.MaxLength < kernel.LongestCounted // the last length takes much longer
	sampled := !needsSearch && !byFormula && min(search.MaxLength, int(request.View.IDs)) <= cycles.LongestEstimated
	if !byFormula && !sampled {
		const worthCounting = 20_000_000 // beyond this, the build itself watches its size
		fitting := float64(room) / index.ExpectedSize(max(1, search.MinLength), &search)
		search.Limit = min(worthCounting, 1+int64(fitting))
	}
	request.Query, byLength = search, map[int]float64{}
	if sampled {
		estimate, err := tally.Estimate(ctx, request, query.Sampling{Samples: 8})
		for length, interval := range estimate.ByLength {
			byLength[length] = interval.Low
		}
		return byLength, true, err
	}
	counts, err := tally.Count(ctx, request)
	for length, n := range counts.ByLength {
		byLength[length] = float64(n)
	}
	return byLength, counts.Complete, err
}
