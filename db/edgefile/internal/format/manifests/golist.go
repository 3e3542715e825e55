package manifests

import (
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// goPackage is what matters in one object of go list -json.
type goPackage struct {
	ImportPath                         string
	Standard                           bool
	Module                             struct{ Path, Version string }
	Imports, TestImports, XTestImports []string
}

var goListOpening = scan.LazyPattern(`^\{\s*("Dir":\s*"(\\.|[^"])*",\s*)?"ImportPath":`)

// IsGoList reports whether a text is the output of go list -json, and no option chooses columns in it.
func IsGoList(c format.Clues) bool {
	return c.Head[0] == '{' && !c.OptionsSayTable() && strings.Contains(c.Head, `"ImportPath"`) && goListOpening().MatchString(c.Head)
}

// ReadGoList reads the output of go list -json. What a package's external tests import leads from
// a vertex of their own, as they are a package of their own.
func ReadGoList(f *table.File, lines *scan.LineReader) error {
	g := NewGraph(f, lines)
	limit := &scan.TokenLimit{Reader: lines, Input: &f.Input}
	decoder := json.NewDecoder(limit)
	for number := int64(1); ; number++ {
		var p goPackage
		limit.Taken = 0
		err := decoder.Decode(&p)
		if errors.Is(err, io.EOF) {
			return g.emit()
		}
		if err != nil {
			return g.decodeFault(err, "the output of go list", false)
		}
		if p.Standard {
			p.Module.Path = "std"
		}
		g.addVertex(number, p.ImportPath, release{},
			scan.Attribute{Name: "module", Value: p.Module.Path}, scan.Attribute{Name: "version", Value: p.Module.Version})
		link := func(from string, imports []string, scope string) {
			for _, imported := range imports {
				g.depend(number, dependency{from: from, to: imported}, scope)
			}
		}
		link(p.ImportPath, p.Imports, "")
		link(p.ImportPath, p.TestImports, "test")
		link(p.ImportPath+"_test", p.XTestImports, "test")
	}
}
