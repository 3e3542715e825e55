package server

import (
	"testing"

	"github.com/lcdb-go/lcdb/db"
)

func TestKeysAndRemovalsByExpression(t *testing.T) {
	t.Parallel()
	address, d := start(t, Config{})
	must(d.LoadFrom(t.Context(), "keyed", db.NewSource(nil, db.Schema{}), nil))
	const add, remove = "POST /api/graphs/keyed/add", "POST /api/graphs/keyed/remove"
	expect(t, address, add+` {"edges":[{"from":"a","to":"b","amount":12,"key":"T1"},{"from":"a","to":"b","amount":50000,"key":"T2"},`+
		`{"from":"b","to":"a","amount":7,"key":"T3"},{"from":"b","to":"a","amount":8,"key":"T4"}]}`, 200, `"new":4`)
	expect(t, address, add+` {"edges":[{"from":"a","to":"b","amount":13,"key":"T1"}]}`, 200, `"replaced":1`)
	expect(t, address, add+` {"edges":[{"from":"a","to":"b"}]}`, 400, "no key")
	expect(t, address, add+` {"edges":[{"key":"T1"}]}`, 400, "from and to")
	expect(t, address, remove+` {"edges":[{"from":"a","to":"b","amount":13}]}`, 200, `"edges_removed":1`)
	expect(t, address, remove+`?dry_run=true {"where":"amount > 100"}`, 200, `"amount":50000,"key":"T2"`)
	expect(t, address, remove+` {"where":""}`, 400, "where")
	expect(t, address, remove+` {"where":"amount > 100","vertices":["a"]}`, 400, "alone")
	expect(t, address, remove+` {"where":"amount > 100"}`, 200, `"edges_removed":1`)
	expect(t, address, remove+` {"edges":[{"key":"T3"}]}`, 200, `"edges_removed":1`)
	expect(t, address, "GET /api/graphs/keyed", 200, `"edges":1,`)
}
