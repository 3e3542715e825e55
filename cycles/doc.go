// Package cycles lists and counts the simple cycles of bounded length in a graph whose vertices
// are the numbers 0 to n-1. It needs no database.
//
// Most programs need five names. [NewGraph] makes a graph of [Edge] values, a [Search] says which
// cycles are wanted, and [List] or [Count] answers it.
//
// There, parallel edges count as one. To tell them apart, and to have [Rules] on their times and amounts,
// make a graph of [Link] values with [NewMultigraph], and give a [LinkSearch] to [ListLinks].
// The other names do the same work in parallel, for each vertex, or without listing.
//
// The types are aliases. The comment of each names the fields and methods that programs may rely on; any others
// serve lcdb's engine, as package kernel does.
//
// Each cycle is found from its lowest vertex, so searches are fastest when low numbers go to
// vertices of high degree; [RankByDegree] gives such a numbering. The answers are the same under
// any numbering.
//
// The search is that of Gupta and Suzumura (arXiv 2105.10094) with its locks restated as barriers,
// because the published version loses cycles. docs/algorithm.md has the method.
package cycles
