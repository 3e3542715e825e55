package cycles

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// Link is one edge of a multigraph, in the direction in which it is travelled.
type Link struct {
	From, To uint32
	Time     int64
	Amount   float64
	// Serial tells apart the links that have the same ends and time.
	Serial int64
	// Label is the caller's own.
	Label uint32
}

// Reversed returns the link as travelled the other way.
func (l Link) Reversed() Link {
	l.From, l.To = l.To, l.From
	return l
}

// compareLinks orders edges by time first. In an undirected graph an edge equals its reverse.
func compareLinks(a, b *Link, undirected bool) int {
	if a.Time != b.Time {
		return cmp.Compare(a.Time, b.Time)
	}
	ends := func(l *Link) uint64 {
		if undirected && l.To < l.From {
			return uint64(l.To)<<32 | uint64(l.From)
		}
		return uint64(l.From)<<32 | uint64(l.To)
	}
	return cmp.Or(cmp.Compare(ends(a), ends(b)), cmp.Compare(a.Serial, b.Serial))
}

// LinkSource is a multigraph whose lists are read on demand, from one goroutine.
//
// Lists are in order of time and stay unchanged until the search ends. In an undirected graph each
// edge both leaves and enters each of its ends.
type LinkSource interface {
	// Vertices returns one more than the highest vertex.
	Vertices() int
	// Undirected reports whether a cycle and its mirror image are one.
	Undirected() bool
	// Leaving returns the links from v.
	Leaving(v uint32) []Link
	// Entering returns the links to v.
	Entering(v uint32) []Link
}

// Multigraph is a [LinkSource] held in flat arrays. It never changes and is safe for concurrent use.
type Multigraph struct {
	undirected            bool
	leaving, entering     []Link
	leavingAt, enteringAt []uint32
	byTime                []uint32 // positions in leaving
	shardStarts           startsCache
}

// NewMultigraph returns the multigraph on n vertices with the given links.
func NewMultigraph(n int, links []Link, undirected bool) *Multigraph {
	if undirected {
		links = slices.Clip(links)
		for _, l := range links {
			if l.From != l.To {
				links = append(links, l.Reversed())
			}
		}
	}
	g := &Multigraph{undirected: undirected, byTime: orderByTime(links)}
	group := func(end func(*Link) uint32, positions []uint32) ([]Link, []uint32) {
		grouped, start := make([]Link, len(links)), make([]uint32, n+2)
		for i := range links {
			start[end(&links[i])+2]++
		}
		runningSum(start)
		for rank, i := range g.byTime {
			next := &start[end(&links[i])+1]
			if grouped[*next] = links[i]; positions != nil {
				positions[rank] = *next
			}
			*next++
		}
		return grouped, start[:n+1]
	}
	done, positions := make(chan struct{}), make([]uint32, len(links))
	go func() {
		defer close(done)
		g.entering, g.enteringAt = group(func(l *Link) uint32 { return l.To }, nil)
	}()
	g.leaving, g.leavingAt = group(func(l *Link) uint32 { return l.From }, positions)
	<-done
	g.byTime = positions
	return g
}

// orderByTime returns the positions of the links in a stable order of time, by a radix sort.
func orderByTime(links []Link) []uint32 {
	const width = 11
	keys, order := make([]uint64, len(links)), make([]uint32, len(links))
	var varying uint64
	for i := range links {
		keys[i], order[i] = uint64(links[i].Time)^1<<63, uint32(i)
		varying |= keys[i] ^ keys[0]
	}
	nextKeys, nextOrder := make([]uint64, len(links)), make([]uint32, len(links))
	for varying != 0 {
		shift := bits.TrailingZeros64(varying) & 63
		varying &^= (1<<width - 1) << shift
		var start [1<<width + 1]uint32
		for _, key := range keys {
			start[key>>shift%(1<<width)+1]++
		}
		runningSum(start[:])
		for i, key := range keys {
			at := &start[key>>shift%(1<<width)]
			nextKeys[*at], nextOrder[*at] = key, order[i]
			*at++
		}
		keys, nextKeys, order, nextOrder = nextKeys, keys, nextOrder, order
	}
	return order
}

// Vertices returns the number of vertices.
func (g *Multigraph) Vertices() int { return len(g.leavingAt) - 1 }

// Undirected reports whether the edges have no direction.
func (g *Multigraph) Undirected() bool { return g.undirected }

// Leaving returns the links from v in order of time. The caller must not change the list.
func (g *Multigraph) Leaving(v uint32) []Link { return g.leaving[g.leavingAt[v]:g.leavingAt[v+1]] }

// Entering returns the links to v in order of time. The caller must not change the list.
func (g *Multigraph) Entering(v uint32) []Link { return g.entering[g.enteringAt[v]:g.enteringAt[v+1]] }

// firstFrom returns the position of the first link at or after a time. It looks outwards from a guess.
func firstFrom(list []Link, time int64, guess int) int {
	lo, hi := min(guess, len(list)), min(guess, len(list))
	for step := 1; hi < len(list) && list[hi].Time < time; step *= 2 {
		lo, hi = hi+1, min(len(list), hi+step)
	}
	for step := 1; lo > 0 && list[lo-1].Time >= time; step *= 2 {
		lo, hi = max(0, lo-step), lo-1
	}
	for lo < hi {
		if middle := (lo + hi) / 2; list[middle].Time < time {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// shifted adds to a time without wrapping round.
func shifted(time, by int64) int64 {
	if sum := time + by; (sum > time) == (by > 0) {
		return sum
	} else if by > 0 {
		return math.MaxInt64
	}
	return math.MinInt64
}
