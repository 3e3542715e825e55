// Package multi finds the cycles of a multigraph, under rules that relate their edges. A search finds rings
// of vertices (method.go says how), and a [Ring] works out its choices of edges when asked.
package multi
