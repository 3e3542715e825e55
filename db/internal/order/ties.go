package order

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/index"
)

// One ring can have billions of choices with the best measure: its greatest span fixes two edges, and leaves the
// others free. Their times then decide, in the order in which the edges are written. Such a ring is settled by
// halving. A part of its choices is a range of links for each step. If even the part's earliest links would come
// after the worst record, its ties are of no use, and the solver looks only for better measures. If it meets many
// ties, the first step that still has several links is halved.

// canSettle reports whether a ring's choices may be taken apart from the search. Those of a shard are only its own.
func (c *contest) canSettle(length int) bool {
	return c.Query.Shard.Count <= 1 && (!c.Mirrors() || length > 2)
}

func (c *contest) isSettled(ring []uint32) bool {
	if !c.hasSettled.Load() {
		return false
	}
	_, isSettled := c.settled.Load(c.ringKey(ring))
	return isSettled
}

func (c *contest) ringKey(ring []uint32) string {
	ring = slices.Clone(ring)
	naming.Rotate(ring, slices.Index(ring, slices.Min(ring)))
	if c.Mirrors() && ring[len(ring)-1] < ring[1%len(ring)] {
		slices.Reverse(ring[1:])
	}
	return fmt.Sprint(ring)
}

// ringPart is the choices of a ring that take one of some links at each step.
type ringPart [][]cycles.Link

// settle enters all choices of a ring that can be among the best.
func (c *contest) settle(ring []uint32) {
	c.hasSettled.Store(true)
	if _, isTaken := c.settled.LoadOrStore(c.ringKey(ring), true); isTaken {
		return
	}
	between, whole := c.Between(), make(ringPart, len(ring)-c.Gap())
	for i := range whole {
		whole[i] = between(ring[i], ring[(i+1)%len(ring)])
	}
	// The better measures go first, so that the ties are those of the last bar.
	beat := c.toBeat(keyIn(*c.worst.Load()))
	c.ringOf(whole).Contenders(c.goal, &beat, func(choice []cycles.Link) bool {
		c.enterChoice(choice)
		beat = c.toBeat(keyIn(*c.worst.Load()))
		return true
	})
	c.settlePart(whole)
}

func (c *contest) ringOf(part ringPart) *kernel.Ring {
	stepFrom, firsts := map[uint32]int{}, make([]cycles.Link, len(part))
	for i, links := range part {
		stepFrom[links[0].From], firsts[i] = i, links[0]
	}
	ring := c.NewRing(func(u, v uint32) []cycles.Link {
		if links := part[stepFrom[u]]; links[0].To == v {
			return links
		}
		return graphs.LeadingFrom(u, slices.Clone(part[stepFrom[v]]))
	})
	ring.Vertices = naming.AppendVertices(nil, firsts)
	return ring
}

func (c *contest) settlePart(part ringPart) {
	beat, worst := math.NaN(), *c.worst.Load()
	c.mu.Lock() // writing a choice may read its edges
	least, isKnown := c.leastWritten(part)
	if isKnown && string(c.writer.pack(keyIn(worst), &least)) >= worst {
		beat = c.toBeat(keyIn(worst))
	}
	c.mu.Unlock()
	var last []cycles.Link
	ties, most := 0, c.Thresholds.Ties
	c.ringOf(part).Contenders(c.goal, &beat, func(choice []cycles.Link) bool {
		if c.enterChoice(choice) {
			ties, last = ties+1, append(last[:0], choice...)
		}
		return ties <= most
	})
	if ties <= most {
		return
	}
	c.mu.Lock()
	step := part.stepToHalve(c.Speller.ArrangeLinks(last), isKnown)
	c.mu.Unlock()
	if step < 0 {
		return // it has one choice, which has been entered
	}
	links := part[step]
	for _, half := range [][]cycles.Link{links[:len(links)/2], links[len(links)/2:]} {
		narrower := slices.Clone(part)
		narrower[step] = half
		c.settlePart(narrower)
	}
}

// stepToHalve goes by how one of the part's choices is written, and returns -1 if no step has several links. While
// it is open where the choices start, it parts the times of the first step from those of the last.
func (part ringPart) stepToHalve(written []cycles.Link, startIsKnown bool) int {
	stepOf := func(l cycles.Link) int {
		return slices.IndexFunc(part, func(links []cycles.Link) bool {
			own := links[0]
			return (own.From == l.From && own.To == l.To) || (len(part) > 2 && own.From == l.To && own.To == l.From)
		})
	}
	if first, last := stepOf(written[0]), stepOf(written[len(written)-1]); !startIsKnown && len(part[last]) > len(part[first]) {
		return last
	}
	for _, l := range written {
		if step := stepOf(l); len(part[step]) > 1 {
			return step
		}
	}
	return -1
}

// leastWritten returns the earliest link of each step, in the order in which all of a part's choices are written.
// No choice of the same measure has an earlier record, since records compare their links in that order.
// isKnown is false if that order differs among them.
func (c *contest) leastWritten(part ringPart) (least index.Cycle, isKnown bool) {
	if c.Mirrors() && (c.Rules.Chronological || c.Rules.Ratio != nil) {
		return least, false
	}
	mustFall := -1
	for i, links := range part {
		least.Links = append(least.Links, slices.MinFunc(links, func(a, b cycles.Link) int {
			return cmp.Or(graphs.ByTime(a, b), cmp.Compare(a.Serial, b.Serial))
		}))
		if before := part[(i+len(part)-1)%len(part)]; links[len(links)-1].Time < before[0].Time {
			mustFall = i
		}
	}
	if c.IsPath() {
		mustFall = 0
	}
	if c.Rules.Chronological {
		naming.Rotate(least.Links, mustFall)
	} else {
		c.Speller.ArrangeLinks(least.Links)
	}
	least.Vertices = naming.AppendVertices(nil, least.Links)
	return least, !c.Rules.Chronological || mustFall >= 0
}
