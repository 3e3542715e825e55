package query_test

import (
	"fmt"
	"time"

	"github.com/lcdb-go/lcdb/query"
)

// Money that went round in order, within a week, with at least nine tenths passed on at each step.
func Example() {
	q := query.Query{
		MaxLength:     6,
		Chronological: true,
		Window:        new(7 * 24 * time.Hour),
		Ratio:         &query.Ratio{Low: 0.9, High: 1},
	}
	fmt.Println(q.IsPerEdge(), q.Validate())

	q.MinLength = 7
	fmt.Println(q.Validate())
	// Output:
	// true <nil>
	// invalid query: Query.MinLength is above Query.MaxLength
}

func ExampleParseText() {
	q, err := query.ParseText(`--label "wire transfer" --window 168h -k 6`, 0)
	fmt.Println(q.Labels, *q.Window, err)
	fmt.Println(q.Text(0))
	// Output:
	// [wire transfer] 168h0m0s <nil>
	// -k 6 --label "wire transfer" --window 7d
}
