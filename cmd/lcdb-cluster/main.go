// Command lcdb-cluster runs a search across workers on Temporal.
package main

import (
	"os"

	"github.com/lcdb-go/lcdb/cmd/internal/cluster"
)

func main() { os.Exit(cluster.Main()) }
