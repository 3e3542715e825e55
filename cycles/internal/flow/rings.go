package flow

import (
	"cmp"
	"slices"
)

// Rings takes a circulation apart. It walks along arcs that have flow left until it meets its own path, and takes
// from that ring as much as its least arc has.
func Rings(vertices int, arcs []Arc, flows []int64, yield func(ring []int, amount int64) bool) {
	left, first, next := slices.Clone(flows), slices.Repeat([]int{-1}, vertices), make([]int, len(arcs))
	for i, a := range slices.Backward(arcs) {
		if left[i] > 0 {
			next[i], first[a.From] = first[a.From], i
		}
	}
	var path []int
	place := make([]int, vertices) // one more than where the path leaves the vertex
	for root := range uint32(vertices) {
		for v := root; ; {
			for first[v] >= 0 && left[first[v]] == 0 {
				first[v] = next[first[v]]
			}
			if first[v] < 0 {
				break
			}
			path = append(path, first[v])
			place[v], v = len(path), arcs[first[v]].To
			if place[v] == 0 {
				continue
			}
			ring := path[place[v]-1:]
			amount := left[slices.MinFunc(ring, func(a, b int) int { return cmp.Compare(left[a], left[b]) })]
			for _, arc := range ring {
				left[arc] -= amount
				place[arcs[arc].From] = 0
			}
			if !yield(ring, amount) {
				return
			}
			path = path[:len(path)-len(ring)]
		}
	}
}
