package server

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
)

func TestAStatementHasEachEdgeOnce(t *testing.T) {
	const transfers = `from,to,time,amount,currency
a,b,3,0.1,EUR
a,b,1,0.2,EUR
a,a,2,7,EUR
c,a,5,100,USD
b,c,4,9,EUR
`
	address, d := start(t, Config{})
	for name, undirected := range map[string]bool{"directed": false, "undirected": true} {
		options := edgefile.Options{Keep: []string{"all"}, Undirected: undirected}
		must(d.LoadFrom(t.Context(), name, edgefile.NewReader(options, edgefile.Stream("t.csv", strings.NewReader(transfers))), nil))
	}
	const header = "from,to,amount,time,currency\n"
	for request, want := range map[string]string{
		"directed/statement?name=a&n=0": `{"edges":[],"total":4,"totals":[{"direction":"in","currency":"EUR","edges":1,"amount":7},` +
			`{"direction":"out","currency":"EUR","edges":3,"amount":7.3},{"direction":"in","currency":"USD","edges":1,"amount":100}]}`,
		"directed/statement?name=a&offset=3":                                                          `{"edges":[{"from":"c","to":"a","time":5,`,
		"directed/statement?name=a&offset=9":                                                          `{"edges":[],"total":4`,
		"directed/statement?name=a&format=csv":                                                        header + "a,b,0.2,1,EUR\na,a,7,2,EUR\na,b,0.1,3,EUR\nc,a,100,5,USD\n",
		"directed/statement?name=a&format=csv&order=amount&falling":                                   header + "c,a,100,5,USD\na,a,7,2,EUR\na,b,0.2,1,EUR\na,b,0.1,3,EUR\n",
		"undirected/statement?name=a&format=csv&order=counterparty":                                   header + "a,a,7,2,EUR\na,b,0.2,1,EUR\na,b,0.1,3,EUR\na,c,100,5,USD\n",
		"directed/cycles?k=3&min_length=3&chronological&where=time>2&through=c&format=csv&from_first": "\n1,a,b,3,0.1,2,0.1,EUR\n1,b,c,4,",
	} {
		expect(t, address, "GET /api/graphs/"+request, 200, want)
	}
}

func TestFieldsAreMarkedOnRequest(t *testing.T) {
	address, _ := start(t, Config{})
	expect(t, address, "GET "+ledgerPath+"/count?k=3&min_length=4", 400, "\ue000min_length\ue001", "Lcdb-Mark-Fields", "true")
}

func TestAKeptStatementFollowsItsGraph(t *testing.T) {
	address, d := start(t, Config{})
	for _, name := range []string{"one", "other"} {
		must(d.Load(t.Context(), name, func(yield func(db.Edge, error) bool) {
			for i := 0; i < leastEdgesKept && yield(db.Edge{From: "hub", To: name, Amount: fmt.Sprint(i)}, nil); {
				i++
			}
		}))
	}
	const page = "/statement?name=hub&order=amount&falling&offset=1&n=1"
	expect(t, address, "GET /api/graphs/one"+page, 200, `"to":"one","amount":9998}],"total":10000`)
	expect(t, address, "GET /api/graphs/other"+page, 200, `"to":"other","amount":9998}]`)
	expect(t, address, "GET /api/graphs/other/statement?name=other&n=0", 200, `"direction":"in"`)
	must(0, must(d.Graph("other")).Update(t.Context(), func(tx *db.Tx) error { return tx.Add(db.Edge{From: "x", To: "other", Amount: "1"}) }))
	expect(t, address, "GET /api/graphs/other/statement?name=other&n=0", 200, `"total":10001`)
}
