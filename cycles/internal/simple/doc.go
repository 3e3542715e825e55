// Package simple lists and counts the cycles of a graph without parallel edges. Such a cycle is a ring: a
// sequence of vertices.
//
// A vertex is "above" another if its number is higher. The root of a cycle is its lowest vertex. Home is the
// vertex to which a path must return: the root, or the vertex that a local search (one with Through or
// ThroughEdge) passes through.
//
// For each root a worker finds the region that its cycles can use, and searches that depth first.
//
//	A search, its plan and its workers     search*.go, ruleset.go
//	Regions                                region*.go
//	Depth first, with barriers             dfs*.go, chordless.go
//	Handing out cycles                     list*.go, block.go
//	Counting them; their choices           count*.go, choices.go
//	The cycles on each vertex or edge      tally*.go
//	What edges close as they arrive        growth*.go
//	Shards                                 shard*.go
package simple
