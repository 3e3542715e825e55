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
