package tangle

import (
	"context"
	"slices"
)

// The work, in items of rings looked at, that an exact search may do for one cluster and for all. Counting
// work in place of time keeps the result the same on every machine.
const (
	workPerCluster = 20 << 20
	workInAll      = 60 << 20
)

// cluster is rings that share items with each other, and with no others.
type cluster struct {
	rings      [][]uint32
	size       int // of the rings together
	chosen     []uint32
	lowerBound int
}

// improve searches each small cluster for a smaller cut. It returns the cut and its lower bound.
func (l *ringList) improve(ctx context.Context, chosen []uint32, packed []int) (improved []uint32, lowerBound int) {
	s := &exactSearch{cut: make([]bool, len(l.items)), barred: make([]bool, len(l.items)), used: make([]bool, len(l.items))}
	workLeft := workInAll
	for _, c := range l.clusters(chosen, packed) {
		if c.rings != nil && workLeft > 0 && ctx.Err() == nil {
			slices.SortStableFunc(c.rings, func(a, b []uint32) int { return len(a) - len(b) })
			s.best, s.workLeft = c.chosen, min(workLeft, workPerCluster)
			workLeft -= s.workLeft
			s.branch(c.rings)
			workLeft += max(0, s.workLeft)
			if s.workLeft > 0 { // otherwise a smaller cut that was found might not be minimal
				c.chosen, c.lowerBound = s.best, len(s.best)
			}
		}
		improved = append(improved, c.chosen...)
		lowerBound += c.lowerBound
	}
	return improved, lowerBound
}

// clusters gives its rings only to a cluster that is small, and whose cut is not yet known to be smallest.
func (l *ringList) clusters(chosen []uint32, packed []int) (clusters []*cluster) {
	sets := newDisjointSets(len(l.items))
	for i := range l.ends {
		ring := l.ring(i)
		for _, item := range ring[1:] {
			sets.join(ring[0], item)
		}
	}
	bySet := make([]*cluster, len(l.items))
	for _, item := range chosen {
		c := &bySet[sets.find(item)]
		if *c == nil {
			*c = &cluster{}
			clusters = append(clusters, *c)
		}
		(*c).chosen = append((*c).chosen, item)
	}
	clusterOf := func(ring int) *cluster { return bySet[sets.find(l.ring(ring)[0])] }
	for _, ring := range packed {
		clusterOf(ring).lowerBound++
	}
	for ring := range l.ends {
		clusterOf(ring).size += len(l.ring(ring))
	}
	for ring := range l.ends {
		if c := clusterOf(ring); c.lowerBound < len(c.chosen) && c.size*len(c.chosen) < workPerCluster/4 {
			c.rings = append(c.rings, l.ring(ring))
		}
	}
	return clusters
}

// exactSearch finds a smallest hitting set by branch and bound. It takes an unbroken ring, and tries each
// of its items in turn, with those before it barred. Rings that share no item bound what is still needed.
type exactSearch struct {
	cut, barred, used []bool // by item
	chosen, best      []uint32
	workLeft          int
}

func (s *exactSearch) branch(rings [][]uint32) {
	var unbroken [][]uint32
	var tightest []uint32 // the items that are not barred, of the ring that has the fewest
	for _, ring := range rings {
		s.workLeft -= 2 * len(ring)
		if slices.ContainsFunc(ring, func(item uint32) bool { return s.cut[item] }) {
			continue
		}
		if slices.ContainsFunc(ring, func(item uint32) bool { return s.barred[item] }) {
			ring = slices.DeleteFunc(slices.Clone(ring), func(item uint32) bool { return s.barred[item] })
		}
		if len(unbroken) == 0 || len(ring) < len(tightest) {
			tightest = ring
		}
		unbroken = append(unbroken, ring)
	}
	if len(unbroken) == 0 {
		s.best = slices.Clone(s.chosen)
		return
	}
	needed := s.disjoint(unbroken)
	for _, item := range tightest {
		if s.workLeft > 0 && len(s.chosen)+needed < len(s.best) {
			s.cut[item], s.chosen = true, append(s.chosen, item)
			s.branch(unbroken)
			s.cut[item], s.chosen = false, s.chosen[:len(s.chosen)-1]
		}
		s.barred[item] = true
	}
	for _, item := range tightest {
		s.barred[item] = false
	}
}

// disjoint returns the size of a set of the rings that share no item.
func (s *exactSearch) disjoint(rings [][]uint32) int {
	var packed [][]uint32
	for _, ring := range rings {
		if claim(ring, s.used) {
			packed = append(packed, ring)
		}
	}
	for _, ring := range packed {
		for _, item := range ring {
			s.used[item] = false
		}
	}
	return len(packed)
}
