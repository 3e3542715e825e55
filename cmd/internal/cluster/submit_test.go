package cluster

import (
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
)

func TestTheFormulasReachAsFarAsSubmitAssumes(t *testing.T) {
	const vertices = 12
	var edges []cycles.Edge
	for u := range uint32(vertices) {
		for v := range uint32(vertices) {
			if u != v {
				edges = append(edges, cycles.Edge{From: u, To: v})
			}
		}
	}
	g := cycles.NewGraph(vertices, edges)

	want := longestByFormula[countJob]
	counts, err := cycles.Count(t.Context(), g, cycles.Search{MaxLength: want + 1})
	if err != nil || counts.ByFormula != want {
		t.Errorf("a formula counts up to length %d, want %d; error %v", counts.ByFormula, want, err)
	}
	want = longestByFormula[topJob]
	tally, err := cycles.TallyVertices(t.Context(), g, cycles.Search{MaxLength: want + 1})
	if err != nil || tally.ByFormula != want {
		t.Errorf("a formula ranks up to length %d, want %d; error %v", tally.ByFormula, want, err)
	}
}
