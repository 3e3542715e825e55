package plan

import (
	"context"
	"math"
	"math/bits"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/slicing/trim"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Slices says how a graph is taken in slices of time. Package slicing has the method.
type Slices struct {
	Window int64
	Period store.Period // of the edges that the query can use
	Own    store.Period // the part of that which is the shard's
	Usual  int          // links in a slice, if memory is bounded
	Most   int          // links in a slice, as far as memory goes
}

// leastWindows is how many windows a query's period must hold for slices to be of use.
const leastWindows = 8

// BytesPerSliced is the memory of a link while a slice is read and trimmed.
const BytesPerSliced = 56

// chooseSlices returns nil unless the search is to go by slices. All shards of a query must decide alike, so they go only by
// the query and the edges. A whole query also goes by what slices cost, and by whether anything else would fit.
func (p *Plan) chooseSlices(ctx context.Context) (*Slices, error) {
	v, shards := p.View, uint64(p.Search.Shard.Count)
	if p.Rules.Window == nil || p.StaysNearby() || !p.Suits(slicing) || p.coveringIndex() != nil || (shards == 0 && !v.HasTimelines()) {
		return nil, nil
	}
	forced := shards == 0 && !p.Fits(p.MemoryNeeded(ToList))
	if v.Timed < p.Thresholds.Sliced && !forced {
		return nil, nil
	}
	span, err := store.Derived(v, "span", func() (store.Period, error) { return v.Span(ctx) })
	period := span.And(p.Period())
	if err != nil || period.Empty() {
		return nil, err
	}
	s := &Slices{Window: *p.Rules.Window, Period: period, Own: shareOf(period, p.Search.Shard), Most: math.MaxInt32}
	windows := period.Length() / uint64(max(1, s.Window))
	const mostShardsPerWindow = 4 // each would search a whole window
	switch {
	case p.Thresholds.AlwaysSlice:
	case windows < leastWindows && (!forced || windows < 2), shards/mostShardsPerWindow > windows:
		return nil, nil
	case shards == 0 && !forced:
		if cheaper, err := p.slicesAreCheaper(ctx, s); !cheaper {
			return nil, err
		}
	}
	return s, p.fitSlices(s)
}

// shareOf returns a shard's part of a period.
func shareOf(p store.Period, shard cycles.Shard) store.Period {
	start := func(index int) int64 {
		high, low := bits.Mul64(p.Length(), uint64(index))
		offset, _ := bits.Div64(high, low, uint64(shard.Count))
		return p.Since + int64(offset)
	}
	switch {
	case shard.Count <= 1:
		return p
	case shard.Index == shard.Count-1:
		return store.Period{Since: start(shard.Index), Until: p.Until}
	}
	return store.Period{Since: start(shard.Index), Until: start(shard.Index+1) - 1}
}

// slicesAreCheaper tries a slice from the middle. Slices search each edge twice, and a ring's other choices must be
// looked up on the disk, so they pay only if trimming leaves a small part. Properties lie in order of pairs, and
// each slice would read them all.
func (p *Plan) slicesAreCheaper(ctx context.Context, s *Slices) (bool, error) {
	const leastShrinking = 3
	middle := s.Period.Since + int64(s.Period.Length()/2)
	sample := store.Period{Since: WindowBefore(middle, s.Window), Until: WindowAfter(middle, s.Window)}
	expected := p.View.EdgesIn(sample)
	if p.Lens.Properties != nil || expected*leastWindows/4 > p.View.EdgesIn(s.Period) {
		return false, nil
	}
	t, read := trim.New(p.View.IDs, p.View.Undirected), 0
	t.Reset(int(expected))
	err := p.View.ScanByTime(ctx, sample, 0, func(links []cycles.Link) error {
		t.Add(links)
		read += len(links)
		return nil
	})
	return err == nil && read > 0 && len(t.Trim())*leastShrinking <= read, err
}

// fitSlices bounds the slices by the query's memory, and refuses the query if its fullest window does not fit.
func (p *Plan) fitSlices(s *Slices) error {
	if p.Query.Memory == 0 || s.Own.Empty() {
		return nil
	}
	const probes = 256
	step := max(uint64(s.Window)/2, s.Own.Length()/probes, 1)
	var fullest int64
	for offset := uint64(0); offset <= s.Own.Length()/step; offset++ {
		until := s.Own.Since + int64(offset*step)
		fullest = max(fullest, p.View.EdgesIn(s.Period.And(store.Period{Since: WindowBefore(until, s.Window), Until: until})))
	}
	fixed := p.MemoryOfVertices()
	if err := p.Refuse("the edges of one window", fixed+(fullest+fullest/4)*BytesPerSliced); err != nil {
		return err
	}
	s.Most = int(min(max((p.Query.Memory-fixed)/(2*BytesPerSliced), fullest+fullest/4), math.MaxInt32))
	s.Usual = int(min(int64(s.Most), 2*fullest+fullest/8, p.View.EdgesIn(s.Own)+fullest+fullest/8)) + 1024
	return nil
}
