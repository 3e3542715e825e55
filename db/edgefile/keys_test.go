package edgefile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

// The text is long enough for its blocks to be parsed ahead.
func TestEachEdgeHasTheKeyAndThePlaceOfItsRow(t *testing.T) {
	t.Parallel()
	const rows = 60_000
	var text strings.Builder
	text.WriteString("ref,from,to,part\n")
	for i := range rows {
		fmt.Fprintf(&text, "T%d,v%d,v%d,%s\n\n", i, i%97, i%89, []string{"x", "y+z"}[i%2])
	}
	for key, want := range map[string]func(i int) string{
		"ref":        func(i int) string { return fmt.Sprint("T", i) },
		"ref+part":   func(i int) string { return db.JoinKey(fmt.Sprint("T", i), []string{"x", "y+z"}[i%2]) },
		db.KeyOfEnds: func(i int) string { return db.EndsKey(fmt.Sprint("v", i%97), fmt.Sprint("v", i%89), true) },
	} {
		reader := edgefile.NewReader(edgefile.Options{Key: key, Undirected: true}, edgefile.Stream("rows", strings.NewReader(text.String())))
		i := 0
		for e, err := range reader.Edges() {
			if line := reader.Place().Line; err != nil || e.Key != want(i) || line != int64(2+2*i) {
				t.Fatalf("by %s, row %d has the key %q on line %d, %v; want %q", key, i, e.Key, line, err, want(i))
			}
			i++
		}
		if i != rows {
			t.Errorf("by %s, got %d edges", key, i)
		}
	}
}
