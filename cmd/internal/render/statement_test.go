package render

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/query"
)

func TestAnEndlessAmountCanBeOrderedButNotAddedUp(t *testing.T) {
	endless := "1." + strings.Repeat("0", 3_000_000) + "1"
	want := []string{"0.5", "1", "1.00000000000000000001", "1.00000000000000000002", endless, "2"}
	got := slices.Clone(want)
	slices.Reverse(got)
	if slices.SortFunc(got, compareAmounts); !slices.Equal(got, want) {
		t.Errorf("%.30q", got)
	}
	s := Statement{Vertex: "a", Edges: []*db.Edge{{From: "a", To: "b", Amount: endless}}}
	if _, err := s.Totals(); !errors.Is(err, query.ErrInvalid) {
		t.Error(err)
	}
}
