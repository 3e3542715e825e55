// Package families makes the graphs that defeat a careless search, for tests and benchmarks.
// Package smallgraphs has those for brute force: AllDirected, Sparse and Renumbered.
package families

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/db"
)

func edge(from, to any) db.Edge { return db.Edge{From: fmt.Sprint(from), To: fmt.Sprint(to)} }

// Complete has an edge between every two of the vertices 0 to n-1, in both directions.
func Complete(n int) (edges []db.Edge) {
	for u := range n {
		for v := range n {
			if u != v {
				edges = append(edges, edge(u, v))
			}
		}
	}
	return edges
}

// Ring is one cycle of the vertices r0 to r(n-1).
func Ring(n int) (edges []db.Edge) {
	for v := range n {
		edges = append(edges, edge(fmt.Sprint("r", v), fmt.Sprint("r", (v+1)%n)))
	}
	return edges
}

// Diamonds is n diamonds in a ring from d0. It has 2^n cycles, all of length 2n+1.
func Diamonds(n int) (edges []db.Edge) {
	for i := range n {
		for _, side := range []string{"a", "b"} {
			middle := fmt.Sprint(side, i)
			edges = append(edges, edge(fmt.Sprint("d", i), middle), edge(middle, fmt.Sprint("d", i+1)))
		}
	}
	return append(edges, edge(fmt.Sprint("d", n), "d0"))
}

// Trap joins s to a complete graph of n only by way of one gate. There is one cycle through s.
func Trap(n int) []db.Edge {
	edges := append(Complete(n), edge("s", "gate"), edge("gate", "s"))
	for v := range n {
		edges = append(edges, edge(v, "gate"), edge("gate", v))
	}
	return edges
}

// Late leads from s into a complete graph of n, from which every way home breaks a window of 6 seconds
// and a ratio of 0.5:2.
func Late(n int) []db.Edge {
	edges := With(append(Complete(n), edge("s", 0)), 5, 8)
	edges = append(edges, With([]db.Edge{edge("z", "s")}, 10, 8)...)
	for v := range n {
		edges = append(edges, With([]db.Edge{edge(v, "z")}, 0, 1)...)
	}
	return edges
}

// With gives all the edges one time, in seconds, and one amount.
func With(edges []db.Edge, seconds int64, amount int) []db.Edge {
	for i := range edges {
		edges[i].Time, edges[i].Amount = time.Unix(seconds, 0), strconv.Itoa(amount)
	}
	return edges
}

// Parallel is one ring of some vertices, with n edges on each step.
func Parallel(length, n int) []db.Edge { return Varied(slices.Repeat(Ring(length), n)) }

// Hub joins h to each of n vertices, in both directions.
func Hub(n int) (edges []db.Edge) {
	for v := range n {
		edges = append(edges, edge("h", v), edge(v, "h"))
	}
	return edges
}

// Relay is a ring of n edges whose times rise.
func Relay(n int) []db.Edge {
	edges := Ring(n)
	for i := range edges {
		With(edges[i:i+1], int64(i), 1)
	}
	return edges
}

// Varied gives the edges random times, amounts and labels, the same each time.
func Varied(edges []db.Edge) []db.Edge {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range edges {
		edges[i].Time, edges[i].Label = time.Unix(rng.Int64N(1_000_000), 0), []string{"cash", "wire"}[rng.IntN(9)/8]
		edges[i].Amount = fmt.Sprintf("%.2f", float64(1+rng.IntN(100_000))/100)
	}
	return edges
}
