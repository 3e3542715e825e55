// Command lcdb finds, counts and watches the short cycles of a graph.
package main

import (
	"os"

	"github.com/lcdb-go/lcdb/internal/app/cli"
)

func main() { os.Exit(cli.Main()) }
