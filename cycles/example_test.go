package cycles_test

import (
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles"
)

func Example() {
	g := cycles.NewGraph(3, []cycles.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 0}, {From: 1, To: 0}})
	search := cycles.Search{MaxLength: 3}

	err := cycles.List(context.Background(), g, search, func(b *cycles.Block) bool {
		for i := range b.Len() {
			fmt.Println(b.AppendCycle(nil, i))
		}
		return true
	})
	fmt.Println(err)

	counts, err := cycles.Count(context.Background(), g, search)
	fmt.Println(counts.ByLength, err)
	// Output:
	// [0 1]
	// [0 1 2]
	// <nil>
	// map[2:1 3:1] <nil>
}
