package apirecord

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// The compiler keeps each internal folder to its owner, and forbids circles. That leaves the order of the top
// folders: each may import only those after it.
func TestImportsPointDownward(t *testing.T) {
	const module = "github.com/lcdb-go/lcdb/"
	layers := []string{"db", "index", "query", "cycles", "internal"}
	layerOf := func(pkg string) int {
		return slices.IndexFunc(layers, func(top string) bool { return strings.HasPrefix(pkg+"/", module+top+"/") })
	}
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		for _, imported := range paths[1:] {
			if layer := layerOf(imported); layer >= 0 && layer < layerOf(paths[0]) {
				t.Errorf("%s imports %s, which lies above it", paths[0], imported)
			}
		}
	}
}
