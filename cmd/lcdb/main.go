// Command lcdb finds, counts and watches the short cycles of a graph.
package main

import (
	"os"

	"github.com/lcdb-go/lcdb/cmd/internal/cli"
)

func main() { os.Exit(cli.Main()) }
