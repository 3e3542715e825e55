package manifests

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// ComponentProperties are what a component or a service of CycloneDX keeps as a vertex.
var ComponentProperties = []string{"name", "group", "version", "type", "scope", "purl"}

// NoDependencies is the notice for a bill of materials without any.
const NoDependencies = "the bill of materials lists no dependencies, so there are no edges"

// IsCycloneDX reports whether a text is XML with the root bom.
func IsCycloneDX(c format.Clues) bool { return c.XMLRoot() == "bom" }

// ReadCycloneDX reads a bill of materials in XML. Its vertices are named by their bom-ref.
func ReadCycloneDX(f *table.File, lines *scan.LineReader) error {
	g := NewGraph(f, lines)
	if err := f.WalkXML(lines, nil, g.takeCycloneDX); err != nil {
		return err
	}
	if len(g.dependencies) == 0 {
		f.Notify(0, NoDependencies)
	}
	return g.emit()
}

func isComponent(e *scan.XMLElement) bool {
	return e.Name.Local == "component" || e.Name.Local == "service"
}

func (g *Graph) takeCycloneDX(e *scan.XMLElement) error {
	section := e
	for section.Depth > 2 {
		section = section.Parent
	}
	switch name, parent := e.Name.Local, e.Parent; {
	case isComponent(e):
		if ref := e.Attribute("bom-ref"); ref != "" {
			g.addVertex(e.Line, ref, release{}, append(e.Gathered, scan.Attribute{Name: "type", Value: e.Attribute("type")})...)
		}
	case isComponent(parent) && slices.Contains(ComponentProperties, name) && len(parent.Gathered) < len(ComponentProperties):
		parent.Gathered = append(parent.Gathered, scan.Attribute{Name: name, Value: strings.TrimSpace(string(e.Text))})
	case name == "dependency" && parent.Name.Local == "dependency" && section.Name.Local == "dependencies": // workflows and the like have their own
		g.depend(e.Line, dependency{from: parent.Attribute("ref"), to: e.Attribute("ref")}, "")
	}
	return nil
}
