package multi

import (
	"math"
	"math/bits"
)

// Link is one edge of a multigraph, in the direction in which it is travelled.
type Link struct {
	From, To uint32
	Time     int64
	Amount   float64
	// Serial tells apart the links that have the same ends and time.
	Serial int64
	// Label is the caller's own. [Rules.Same] compares it.
	Label uint32
}

// Reversed returns the link as travelled the other way.
func (l Link) Reversed() Link {
	l.From, l.To = l.To, l.From
	return l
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

// shifted adds to a time without wrapping round.
func shifted(time, by int64) int64 {
	if sum := time + by; (sum > time) == (by > 0) {
		return sum
	} else if by > 0 {
		return math.MaxInt64
	}
	return math.MinInt64
}

// firstFrom returns the position of the first link at or after a time.
func firstFrom(list []Link, time int64) int {
	lo, hi := 0, len(list)
	for lo < hi {
		if middle := (lo + hi) / 2; list[middle].Time < time {
			lo = middle + 1
		} else {
			hi = middle
		}
	}
	return lo
}

// during returns the links from one time to another, both included.
func during(list []Link, since, until int64) []Link {
	if len(list) > 0 && list[0].Time < since {
		list = list[firstFrom(list, since):]
	}
	if len(list) > 0 && list[len(list)-1].Time > until {
		list = list[:firstFrom(list, until+1)]
	}
	return list
}

// tooMany stands for any number of choices that does not fit in 64 bits.
const tooMany = math.MaxUint64

// plus adds numbers of choices.
func plus(a, b uint64) uint64 {
	sum, carry := bits.Add64(a, b, 0)
	return sum | -carry
}
