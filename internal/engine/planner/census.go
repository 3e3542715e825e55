package planner

import (
	"maps"
	"math/bits"
)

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
