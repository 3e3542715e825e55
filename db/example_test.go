package db_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/query"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	dir, err := os.MkdirTemp("", "example")
	check(err)
	defer os.RemoveAll(dir)
	ctx, path, file := context.Background(), filepath.Join(dir, "deps.lcdb"), "../examples/dependencies.txt"

	d, err := db.Open(path, nil)
	check(err)
	defer d.Close()

	g, err := d.LoadFrom(ctx, "deps", edgefile.NewReader(edgefile.Options{}, edgefile.File(file)), nil)
	check(err)
	check(g.Update(ctx, func(tx *db.Tx) error { return tx.Add(db.Edge{From: "accounts", To: "web"}) }))

	for c, err := range g.Cycles(ctx, query.Query{MaxLength: 4, Through: []string{"web"}}) {
		check(err)
		fmt.Println(c)
	}
	// Output:
	// web -> accounts -> web
	// web -> orders -> billing -> accounts -> web
}

// What would change if a vertex were removed?
func ExampleTx_Broke() {
	ctx := context.Background()
	d, err := db.OpenMemory()
	check(err)
	defer d.Close()
	g, err := d.LoadFrom(ctx, "deps", edgefile.NewReader(edgefile.Options{}, edgefile.File("../examples/dependencies.txt")), nil)
	check(err)

	tx, err := g.Begin(ctx)
	check(err)
	defer tx.Rollback()
	_, err = tx.RemoveVertex("stock")
	check(err)
	for c, err := range tx.Broke(ctx, query.Query{MaxLength: 5, Sort: true}) {
		check(err)
		fmt.Println(c)
	}
	// Output:
	// stock -> suppliers -> stock
	// accounts -> orders -> stock -> suppliers -> billing -> accounts
}

// Rules can name the properties of vertices and edges.
func Example_properties() {
	ctx := context.Background()
	d, err := db.OpenMemory()
	check(err)
	defer d.Close()

	options := edgefile.Options{Time: "booked", Vertices: []edgefile.Input{edgefile.File("../examples/accounts.csv")}}
	g, err := d.LoadFrom(ctx, "bank", edgefile.NewReader(options, edgefile.File("../examples/ledger.csv")), nil)
	check(err)

	risky := query.Query{MaxLength: 3, Where: []string{"amount >= 1000"}, ThroughWhere: []string{"risk >= 8"}, Show: []string{"risk"}}
	for c, err := range g.Cycles(ctx, risky) {
		check(err)
		fmt.Println(c, c.Properties())
	}
	for c, err := range g.Cycles(ctx, query.Query{MaxLength: 2, MergeBy: "owner", Same: "label", Distinct: true}) {
		check(err)
		fmt.Println(c)
	}
	// Output:
	// Harbor Imports -> Linden Consulting -> Northgate Holdings -> Harbor Imports [map[risk:4] map[risk:8] map[risk:9]]
	// Harbor Group -> Linden Trust -> Harbor Group
}

func ExampleTx_SetVertex() {
	ctx := context.Background()
	d, err := db.OpenMemory()
	check(err)
	defer d.Close()
	g, err := d.LoadFrom(ctx, "deps", edgefile.NewReader(edgefile.Options{}, edgefile.File("../examples/dependencies.txt")), nil)
	check(err)

	check(g.Update(ctx, func(tx *db.Tx) error {
		check(tx.SetVertex(db.Vertex{Name: "orders", Properties: map[string]string{"retired": "true"}}))
		for c, err := range tx.Broke(ctx, query.Query{MaxLength: 3, AvoidWhere: []string{"retired"}}) {
			check(err)
			fmt.Println(c)
		}
		return nil
	}))
	// Output: accounts -> orders -> billing -> accounts
}

func ExampleReader_Cut() {
	ctx := context.Background()
	d, err := db.OpenMemory()
	check(err)
	defer d.Close()
	g, err := d.LoadFrom(ctx, "imports", edgefile.NewReader(edgefile.Options{}, edgefile.File("../examples/imports.csv")), nil)
	check(err)

	q := query.Query{MaxLength: query.Unbounded}
	groups, err := g.Groups(ctx, q, query.Grouping{})
	check(err)
	cut, err := g.Cut(ctx, q, query.Cutting{})
	check(err)
	fmt.Println(len(groups), "groups; cut", cut.Parts[0].Pair, "and", len(cut.Parts)-1, "more")
	// Output: 2 groups; cut {orders/model orders/service} and 1 more
}
