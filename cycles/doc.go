// Package cycles lists and counts the simple cycles of bounded length in a graph whose vertices
// are the numbers 0 to n-1. It needs no database.
//
// Each cycle is found from its lowest vertex, so searches are fastest when low numbers go to
// vertices of high degree; [RankByDegree] gives such a numbering. The answers are the same under
// any numbering.
//
// The search is that of Gupta and Suzumura (arXiv 2105.10094) with its locks restated as barriers,
// because the published version loses cycles. docs/algorithm.md has the method.
package cycles

// A guide to the files, in the order in which a search meets them:
//
//	graph*.go, source.go, adjacency.go    the graph
//	list*.go, count*.go, tally.go         the entry points, with estimate.go
//	search*.go                            what is asked for, and the work on each root
//	scheduler.go, shard*.go               dividing the work among goroutines and among processes
//	region*.go                            the part of the graph that one root's cycles can use
//	dfs*.go, block.go                     the depth-first search of a region, and its output
//	formula*.go, choices.go, weighted.go  counting without a search
//	multigraph*.go, link*.go, ring*.go    the search that tells parallel edges apart
//
// Outside the last group, parallel edges count as one, so an Edge stands for a pair of vertices and a
// cycle is a ring: a sequence of vertices. A vertex is "above" another if its number is higher. The
// root of a cycle is its lowest vertex. Home is the vertex to which a path must return: the root, or
// the vertex that a local search (one with Through or ThroughEdge) passes through.
