package edgefile

import (
	"fmt"
	"strings"
	"testing"
)

// The file is long enough to be parsed in chunks. Each edge has the number of its row in a name.
func TestEachEdgeKnowsItsRow(t *testing.T) {
	const rows = 60_000
	var text strings.Builder
	text.WriteString("from,to,amount\n")
	for row := 1; row <= rows; row++ {
		switch {
		case row%1009 == 0:
			text.WriteString("lone,,\n")
		case row%25_013 == 0:
			text.WriteString("bad,row,much\n")
		default:
			fmt.Fprintf(&text, "v%d,hub,2\n", row)
		}
	}
	for _, reverse := range []string{"", "amount"} {
		r := NewReader(Options{SkipBadRows: true, Reverse: reverse}, Stream("rows.csv", strings.NewReader(text.String())))
		for e, err := range r.Edges() {
			if name := fmt.Sprint("v", r.Row()); err != nil || (e.From != name && e.To != name) {
				t.Fatalf("with the reverse %q, row %d gave %v, %v", reverse, r.Row(), e, err)
			}
		}
		if r.Row() != rows {
			t.Errorf("with the reverse %q, there were %d rows", reverse, r.Row())
		}
	}
}
