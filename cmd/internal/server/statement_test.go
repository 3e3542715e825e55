package server

import (
	"strings"
	"testing"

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
