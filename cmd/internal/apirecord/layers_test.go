package apirecord

import (
	"os/exec"
	"strings"
	"testing"
)

// layers lists the folders from the top down. A package may import from its own layer and those below.
// docs/architecture.md has the same order.
var layers = []string{
	"cmd",
	"db/edgefile", "db/edgefile/internal/format/", "db/edgefile/internal/format", "db/edgefile/internal/table", "db/edgefile/internal/scan",
	"db", "db/internal", "index", "query",
	"cycles", "cycles/internal", "internal/dev", "internal/text", "internal/base",
}

// layerOf returns the position of the longest folder that holds a package, or -1.
func layerOf(pkg string) int {
	best := -1
	for i, folder := range layers {
		holds := pkg == folder || strings.HasPrefix(pkg, strings.TrimSuffix(folder, "/")+"/")
		if holds && (best < 0 || len(folder) > len(layers[best])) {
			best = i
		}
	}
	return best
}

func TestImportsPointDownward(t *testing.T) {
	const module = "github.com/lcdb-go/lcdb/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		pkg := strings.TrimPrefix(paths[0], module)
		if layerOf(pkg) < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, path := range paths[1:] {
			if imported, isOurs := strings.CutPrefix(path, module); isOurs && layerOf(imported) < layerOf(pkg) {
				t.Errorf("%s imports %s, which lies above it", pkg, imported)
			}
		}
	}
}
