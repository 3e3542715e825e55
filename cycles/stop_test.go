package cycles_test

import (
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
)

func TestAVisitorThatHasRefusedIsNotCalledAgain(t *testing.T) {
	const vertices = 6
	var edges []cycles.Edge
	for i := range uint32(vertices * vertices) {
		edges = append(edges, cycles.Edge{From: i / vertices, To: i % vertices})
	}
	for _, g := range []*cycles.Graph{cycles.NewGraph(vertices, edges), cycles.NewUndirected(vertices, edges)} {
		for _, search := range []cycles.Search{{}, {Chordless: true}, {Chordless: true, Through: []uint32{2}}, {ThroughEdge: &edges[1]}} {
			search.MaxLength, search.Threads = vertices, 1
			for wanted := 1; wanted < 30; wanted++ {
				calls := 0
				err := cycles.List(t.Context(), g, search, func(*cycles.Block) bool { calls++; return calls < wanted })
				if err != nil || calls > wanted {
					t.Fatalf("%+v: %d calls, and number %d has refused; %v", search, calls, wanted, err)
				}
			}
		}
	}
}
