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

// cycloneDX is the reading of a bill of materials in XML. Its vertices are named by their bom-ref.
type cycloneDX struct {
	*Graph
	properties map[int][]table.Attribute // of the components being read, by depth
}

// IsCycloneDX reports whether a text is XML with the root bom.
func IsCycloneDX(c format.Clues) bool { return c.XMLRoot() == "bom" }

// ReadCycloneDX reads a bill of materials in XML.
func ReadCycloneDX(f *table.File, lines *scan.LineReader) error {
	c := &cycloneDX{NewGraph(f, lines), map[int][]table.Attribute{}}
	if err := (scan.XMLWalker{Input: &f.Input, Close: c.close}).Walk(lines); err != nil {
		return err
	}
	if len(c.dependencies) == 0 {
		f.Notify(0, NoDependencies)
	}
	return c.emit()
}

func isComponent(e *scan.XMLElement) bool {
	return e.Name.Local == "component" || e.Name.Local == "service"
}

func (c *cycloneDX) close(path []scan.XMLElement) error {
	depth := len(path) - 1
	if depth == 0 {
		return nil
	}
	e, parent := &path[depth], &path[depth-1]
	switch name := e.Name.Local; {
	case isComponent(e):
		properties := slices.Concat(c.properties[depth], []table.Attribute{{Name: "type", Value: e.Attribute("type")}})
		delete(c.properties, depth)
		if ref := e.Attribute("bom-ref"); ref != "" {
			c.addVertex(e.Line, ref, release{}, properties...)
		}
	case isComponent(parent) && slices.Contains(ComponentProperties, name) && len(c.properties[depth-1]) < len(ComponentProperties):
		c.properties[depth-1] = append(c.properties[depth-1], table.Attribute{Name: name, Value: strings.TrimSpace(string(e.Text))})
	case name == "dependency" && parent.Name.Local == "dependency" && path[1].Name.Local == "dependencies": // workflows and the like have their own
		c.depend(e.Line, dependency{from: parent.Attribute("ref"), to: e.Attribute("ref")}, "")
	}
	return nil
}
