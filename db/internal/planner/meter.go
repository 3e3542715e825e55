package planner

import (
	"maps"
	"math/bits"
	"sync"
	"sync/atomic"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

// meter adds up the cycles that several goroutines find.
type meter struct {
	mu       sync.Mutex
	counters []*counter
}

// counter is one goroutine's count. It shows others a figure that may lag a little, which spares
// the hot path an atomic write.
type counter struct {
	_     [64]byte
	count uint64
	next  uint64 // the count at which to show it again
	shown atomic.Uint64
	_     [64]byte
}

func (m *meter) counter() *counter {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.counters = append(m.counters, &counter{})
	return m.counters[len(m.counters)-1]
}

func (g *counter) add(n uint64) {
	g.count = addUpToMax(g.count, n)
	if g.count >= g.next {
		g.shown.Store(g.count)
		g.next = g.count + g.count>>10
	}
}

func addUpToMax(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}

// total is exact once the goroutines have ended.
func (m *meter) total() (sum uint64) {
	for _, g := range m.counters {
		sum = addUpToMax(sum, g.count)
	}
	return sum
}

const progressInterval = 50 * time.Millisecond

// reporter returns a callback for a search that passes its progress on at intervals.
func (m *meter) reporter(report func(query.Progress)) func(cycles.Progress) {
	var last time.Time
	return func(state cycles.Progress) {
		if time.Since(last) < progressInterval {
			return
		}
		last = time.Now()
		p := query.Progress{Cycles: state.Cycles, Done: min(max(state.Done, 0), 1)}
		m.mu.Lock()
		for _, g := range m.counters {
			p.Cycles = addUpToMax(p.Cycles, g.shown.Load())
		}
		m.mu.Unlock()
		report(p)
	}
}

// ringCensus tells how many different rings a listing of choices has shown, as long as they are few.
// It knows a ring by a hash. It is for one goroutine.
type ringCensus struct {
	_       [64]byte
	rings   map[uint64]struct{} // nil once there are too many
	choices uint64
	_       [64]byte
}

// newCensus returns one that has given up already, unless the run makes a report.
func (r *Run) newCensus() *ringCensus {
	c := &ringCensus{}
	if r.query.Explain != nil && r.byChoice {
		c.rings = map[uint64]struct{}{}
	}
	r.censuses = append(r.censuses, c)
	return c
}

func (c *ringCensus) add(ring []uint32, choices uint64) {
	const few, most = 1 << 12, 1 << 18
	if c.rings == nil {
		return
	}
	var hash uint64
	for i, v := range ring {
		high, low := bits.Mul64(uint64(v)<<32^uint64(ring[(i+1)%len(ring)])^0xa0761d6478bd642f, 0xe7037ed1a0b428db)
		hash += high ^ low
	}
	c.rings[hash] = struct{}{}
	c.choices += choices
	if n := uint64(len(c.rings)); n > most || (n > few && c.choices < 2*n) {
		c.rings = nil
	}
}

// ringsShown returns the number of different rings, or zero if it is not known.
func (r *Run) ringsShown() uint64 {
	all := map[uint64]struct{}{}
	for _, c := range r.censuses {
		if c.rings == nil {
			return 0
		}
		maps.Copy(all, c.rings)
	}
	return uint64(len(all))
}
