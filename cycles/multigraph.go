package cycles

import "github.com/lcdb-go/lcdb/cycles/internal/multi"

// Link is one edge of a multigraph, in the direction in which it is travelled. Its method Reversed returns it as
// travelled the other way.
//
//	From, To uint32
//	Time     int64
//	Amount   float64
//	Serial   int64    tells apart the links that have the same ends and time
//	Label    uint32   the caller's own; the rule Same compares it
type Link = multi.Link

// LinkSource is a multigraph whose lists are read on demand, from one goroutine. Its methods are
//
//	Vertices() int             one more than the highest vertex
//	Undirected() bool          whether a cycle and its mirror image are one
//	Leaving(v uint32) []Link   the links from v
//	Entering(v uint32) []Link  the links to v
//
// Lists are in order of time and stay unchanged until the search ends. In an undirected graph each
// edge both leaves and enters each of its ends.
type LinkSource = multi.LinkSource

// Multigraph is a [LinkSource] held in flat arrays, with its methods Vertices, Undirected, Leaving and Entering.
// Between(u, v) returns the links from u to v in order of time. It never changes and is safe for concurrent use.
// The caller must not change its lists.
type Multigraph = multi.Multigraph

// NewMultigraph returns the multigraph on n vertices with the given links.
func NewMultigraph(n int, links []Link, undirected bool) *Multigraph {
	return multi.NewMultigraph(n, links, undirected)
}
