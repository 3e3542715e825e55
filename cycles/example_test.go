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

func ExampleListLinks() {
	g := cycles.NewMultigraph(3, []cycles.Link{
		{From: 0, To: 1, Time: 10}, {From: 1, To: 2, Time: 20}, {From: 1, To: 2, Time: 40}, {From: 2, To: 0, Time: 30},
	}, false)
	search := cycles.LinkSearch{Search: cycles.Search{MaxLength: 3}, Rules: cycles.Rules{Chronological: true}}

	err := cycles.ListLinks(context.Background(), g, search, func(cycle []cycles.Link) bool {
		first, _ := search.First(cycle)
		for i := range cycle {
			l := cycle[(first+i)%len(cycle)]
			fmt.Println(l.From, "to", l.To, "at", l.Time)
		}
		return true
	})
	fmt.Println(err)
	// Output:
	// 0 to 1 at 10
	// 1 to 2 at 20
	// 2 to 0 at 30
	// <nil>
}
