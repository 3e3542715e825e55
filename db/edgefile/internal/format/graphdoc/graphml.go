package graphdoc

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// graphML is the reading of a GraphML file. Nested graphs become part of the outer one, and
// vertices are named by their ids.
type graphML struct {
	*format.Document
	keys     map[string]string // names by id
	defaults []scan.Attribute
	graphs   int
	second   int64             // the line on which a second graph begins
	drawn    map[string]string // the labels that yEd draws on nodes, by id

	nodeDefaults []scan.Attribute
	nodeKeys     []scan.Attribute // without values, until the first node has made them known
}

// ReadGraphML reads the graph of a GraphML document.
func ReadGraphML(f *table.File, lines *scan.LineReader) error {
	g := &graphML{Document: format.NewDocument(f, lines), keys: map[string]string{}, drawn: map[string]string{}}
	if err := f.WalkXML(lines, g.open, g.close); err != nil {
		return err
	}
	if g.graphs == 0 {
		return f.Fault(scan.ErrBadFile, 0, "the file has no <graph>")
	}
	isMaven, err := adaptMaven(g.Document, func(id string) string { return g.drawn[id] }, g.graphs > 1)
	if err != nil {
		return err
	}
	if g.graphs > 1 && !isMaven {
		return g.Fault(scan.ErrBadFile, g.second, "a second graph begins; save each in a file of its own")
	}
	return g.Emit()
}

func (g *graphML) open(e *scan.XMLElement) error {
	switch name := e.Name.Local; {
	case e.Depth == 1 && name != "graphml":
		return g.Fault(scan.ErrBadFile, e.Line, "this is XML, but its root is <%.40s>, not <graphml>", name)
	case name == "hyperedge":
		return g.Fault(scan.ErrBadFile, e.Line, "a hyperedge joins more than two vertices; turn it into edges")
	case name == "graph" && e.Depth == 2:
		g.graphs++
		if g.graphs == 2 {
			g.second = e.Line
		}
	case name == "key":
		g.keys[e.Attribute("id")] = cmp.Or(e.Attribute("attr.name"), e.Attribute("id"))
		if e.Attribute("for") == "node" && e.Attribute("attr.name") != "" {
			g.nodeKeys = append(g.nodeKeys, scan.Attribute{Name: e.Attribute("attr.name")})
		}
	case name == "edge":
		e.Gathered = slices.Clone(g.defaults)
	}
	return nil
}

func (g *graphML) close(e *scan.XMLElement) error {
	parent, text := e.Parent, strings.TrimSpace(string(e.Text))
	if e.Name.Local == "NodeLabel" && text != "" {
		g.takeDrawnLabel(e, text)
	}
	switch parent.Name.Local + "/" + e.Name.Local {
	case "key/default":
		domain := cmp.Or(parent.Attribute("for"), "all")
		value := scan.Attribute{Name: g.keys[parent.Attribute("id")], Value: text}
		if domain == "edge" || domain == "all" {
			g.defaults = append(g.defaults, value)
		}
		if (domain == "node" || domain == "all") && text != "" {
			g.nodeDefaults = append(g.nodeDefaults, value)
		}
	case "node/data":
		g.takeNodeData(parent, cmp.Or(g.keys[e.Attribute("key")], e.Attribute("key")), text)
	case "edge/data":
		if e.Attribute("key") == AmountCopyKey && !slices.Contains(g.NamesColumns(), g.keys[AmountCopyKey]) {
			return nil
		}
		if text != "" && len(parent.Gathered) < 2*format.MostAttributes {
			parent.Gathered = append(parent.Gathered, scan.Attribute{Name: cmp.Or(g.keys[e.Attribute("key")], e.Attribute("key")), Value: text})
		}
	case "graph/data":
		g.Guarded = g.Guarded || e.Attribute("key") == table.EscapedColumn
	case "graph/node":
		g.takeNode(e)
	case "graph/edge":
		undirected := parent.Attribute("edgedefault") == "undirected"
		if own := e.Attribute("directed"); own != "" {
			undirected = own == "false" || own == "0"
		}
		return cmp.Or(g.DeclareDirection(e.Line, undirected), g.AddEdge(e.Line, e.Attribute("source"), e.Attribute("target"), e.Gathered...))
	case "graphml/graph":
		if len(g.Rows) == 0 {
			return g.DeclareDirection(e.Line, e.Attribute("edgedefault") == "undirected")
		}
	}
	return nil
}

// takeNodeData passes over an element without text, such as a drawing, unless it cancels a default.
func (g *graphML) takeNodeData(node *scan.XMLElement, name, text string) {
	defaults := g.nodeDefaults[:min(len(g.nodeDefaults), format.MostAttributes)]
	if text != "" || slices.ContainsFunc(defaults, func(a scan.Attribute) bool { return a.Name == name }) {
		node.Gathered = append(node.Gathered, scan.Attribute{Name: name, Value: text})
	}
}

// takeDrawnLabel notes the first label in the drawing of the innermost node.
func (g *graphML) takeDrawnLabel(e *scan.XMLElement, text string) {
	for ; e.Depth > 0; e = e.Parent {
		if id := e.Attribute("id"); e.Name.Local == "node" {
			g.drawn[id] = cmp.Or(g.drawn[id], text)
			return
		}
	}
}

func (g *graphML) takeNode(e *scan.XMLElement) {
	isLabel := func(a scan.Attribute) bool { return a.Name == "label" }
	if drawn := g.drawn[e.Attribute("id")]; drawn != "" && !slices.ContainsFunc(e.Gathered, isLabel) {
		e.Gathered = append(e.Gathered, scan.Attribute{Name: "label", Value: drawn})
	}
	defaults := g.nodeDefaults
	if g.nodeKeys != nil {
		defaults, g.nodeKeys = append(g.nodeKeys, defaults...), nil
	}
	g.AddVertex(format.VertexDeclaration{Line: e.Line, ID: e.Attribute("id"), Defaults: defaults, Own: e.Gathered}, "")
}

var xmlPattern = scan.LazyPattern(`^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)`)

// IsXML takes any XML for GraphML, whose reader then says what else it found.
func IsXML(c format.Clues) bool { return c.Head[0] == '<' && xmlPattern().MatchString(c.Head) }

// AmountCopyKey is the id of the GraphML key that repeats the amount as a double. Exported files
// have this id in them, so it cannot change.
const AmountCopyKey = "lcdb_amount"
