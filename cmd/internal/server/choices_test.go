package server

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/url"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile"
)

func TestARingHasAsManyChoicesAsItSays(t *testing.T) {
	address, d := start(t, Config{})
	rng := rand.New(rand.NewPCG(1, 2))
	rows := []string{"from,to,time,amount", "v1,v2,3,2"}
	for range 26 {
		orMissing := func(n int) string { return strings.TrimPrefix(fmt.Sprint(rng.IntN(n)), "0") }
		rows = append(rows, fmt.Sprintf("v%d,v%d,%s,%s", rng.IntN(5), rng.IntN(5), orMissing(9), orMissing(5)))
	}
	for _, undirected := range []bool{false, true} {
		graph := fmt.Sprint("undirected-", undirected)
		source := edgefile.NewReader(edgefile.Options{Undirected: undirected}, edgefile.Stream("rows.csv", strings.NewReader(strings.Join(rows, "\n"))))
		must(d.LoadFrom(t.Context(), graph, source, nil))
		for _, rules := range []string{
			"", "chronological", "chronological&allow_ties", "highest=sum", "lowest=span", "ratio=0.5:2&through=v1", "through_edge=v1,v2",
			"window=4&merge_by=" + url.QueryEscape(`name == "v0" ? "v1" : name`),
		} {
			ask := func(route, more string, answer any) {
				must(0, json.Unmarshal([]byte(expect(t, address, "GET /api/graphs/"+graph+"/"+route+"?k=4&distinct&"+rules+"&"+more, 200, "")), answer))
			}
			var page struct {
				Cycles []struct {
					Vertices []string
					Choices  int
				}
			}
			if ask("page", "limit=1000", &page); len(page.Cycles) == 0 {
				t.Errorf("%s, %s: no rings", graph, rules)
			}
			for _, ring := range page.Cycles {
				var answer struct{ Choices []any }
				if ask("choices", url.Values{"ring": ring.Vertices, "n": {"1000"}}.Encode(), &answer); len(answer.Choices) != ring.Choices {
					t.Errorf("%s, %s: %v has %d choices, and %d are listed", graph, rules, ring.Vertices, ring.Choices, len(answer.Choices))
				}
			}
		}
	}
}
