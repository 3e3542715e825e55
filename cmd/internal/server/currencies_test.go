package server

import (
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/edgefile"
)

func TestCurrenciesAreNotMixed(t *testing.T) {
	const transfers = "from,to,amount,currency\na,b,5,EUR\nb,a,5,EUR\nb,c,5,EUR\nc,b,5,JPY\n"
	address, d := start(t, Config{})
	must(d.LoadFrom(t.Context(), "mixed", edgefile.NewReader(edgefile.Options{}, edgefile.Stream("t.csv", strings.NewReader(transfers))), nil))
	const get = "GET /api/graphs/mixed/"
	for _, request := range []string{"net?", "count?k=2&ratio=1:1&", "cycles?k=2&sum=1:&"} {
		expect(t, address, get+request, 400, "several currencies")
		expect(t, address, get+request, 400, "mix_currencies")
		for _, cure := range []string{"same=currency", "where=currency==%22EUR%22", "mix_currencies"} {
			expect(t, address, get+request+cure, 200, "")
		}
	}
	expect(t, address, get+"count?k=2&sum=1:&same=currency", 200, `"total":1`)
	expect(t, address, get+"count?k=2&sum=1:&mix_currencies", 200, `"total":2`)
}
