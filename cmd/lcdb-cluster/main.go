// Command lcdb-cluster runs a search across workers on Temporal.
package main

import (
	"os"

	"github.com/lcdb-go/lcdb/internal/app/cluster"
)

func main() { os.Exit(cluster.Main()) }
