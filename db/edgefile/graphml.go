package edgefile

import (
	"cmp"
	"slices"
	"strings"
)

// graphML is the reading of a GraphML file. Nested graphs become part of the outer one, and
// vertices are named by their ids.
type graphML struct {
	*file
	*document
	keys     map[string]string // names by id
	defaults []attribute
	data     [][]attribute // of the edges being read, the innermost last
	graphs   int

	nodeDefaults []attribute
	nodeKeys     []attribute   // without values, until the first node has made them known
	nodeData     [][]attribute // of the nodes being read, the innermost last
}

func (f *file) readGraphML(lines *lineReader) error {
	g := &graphML{file: f, document: f.newDocument(lines), keys: map[string]string{}}
	if err := (xmlWalker{&f.source, g.open, g.close}).walk(lines); err != nil {
		return err
	}
	if g.graphs == 0 {
		return f.fault(errBadFile, 0, "the file has no <graph>")
	}
	return g.emit()
}

func (g *graphML) open(path []xmlElement) error {
	e := &path[len(path)-1]
	switch name := e.Name.Local; {
	case len(path) == 1 && name != "graphml":
		return g.fault(errBadFile, e.line, "this is XML, but its root is <%.40s>, not <graphml>", name)
	case name == "hyperedge":
		return g.fault(errBadFile, e.line, "a hyperedge joins more than two vertices; turn it into edges")
	case name == "graph" && len(path) == 2:
		g.graphs++
		if g.graphs > 1 {
			return g.fault(errBadFile, e.line, "a second graph begins; save each in a file of its own")
		}
	case name == "key":
		g.keys[e.attribute("id")] = cmp.Or(e.attribute("attr.name"), e.attribute("id"))
		if e.attribute("for") == "node" && e.attribute("attr.name") != "" {
			g.nodeKeys = append(g.nodeKeys, attribute{name: e.attribute("attr.name")})
		}
	case name == "node":
		g.nodeData = append(g.nodeData, nil)
	case name == "edge":
		g.data = append(g.data, slices.Clone(g.defaults))
	}
	return nil
}

func (g *graphML) close(path []xmlElement) error {
	if len(path) < 2 {
		return nil
	}
	e, parent := &path[len(path)-1], &path[len(path)-2]
	text := strings.TrimSpace(string(e.text))
	var data []attribute
	if last := len(g.data) - 1; e.Name.Local == "edge" {
		data, g.data = g.data[last], g.data[:last]
	}
	if last := len(g.nodeData) - 1; e.Name.Local == "node" {
		data, g.nodeData = g.nodeData[last], g.nodeData[:last]
	}
	switch parent.Name.Local + "/" + e.Name.Local {
	case "key/default":
		domain := cmp.Or(parent.attribute("for"), "all")
		value := attribute{g.keys[parent.attribute("id")], text}
		if domain == "edge" || domain == "all" {
			g.defaults = append(g.defaults, value)
		}
		if (domain == "node" || domain == "all") && text != "" {
			g.nodeDefaults = append(g.nodeDefaults, value)
		}
	case "node/data":
		g.takeNodeData(cmp.Or(g.keys[e.attribute("key")], e.attribute("key")), text)
	case "edge/data":
		if e.attribute("key") == amountCopyKey && !slices.Contains(g.namesColumns(), g.keys[amountCopyKey]) {
			return nil
		}
		if own := &g.data[len(g.data)-1]; text != "" && len(*own) < 2*mostAttributes {
			*own = append(*own, attribute{cmp.Or(g.keys[e.attribute("key")], e.attribute("key")), text})
		}
	case "graph/data":
		g.guarded = g.guarded || e.attribute("key") == escapedColumn
	case "graph/node":
		g.vertices = append(g.vertices, e.attribute("id"))
		g.takeNode(e, data)
	case "graph/edge":
		undirected := parent.attribute("edgedefault") == "undirected"
		if own := e.attribute("directed"); own != "" {
			undirected = own == "false" || own == "0"
		}
		return cmp.Or(g.declareDirection(e.line, undirected), g.addEdge(e.line, e.attribute("source"), e.attribute("target"), data...))
	case "graphml/graph":
		if len(g.rows) == 0 {
			return g.declareDirection(e.line, e.attribute("edgedefault") == "undirected")
		}
	}
	return nil
}

// takeNodeData passes over an element without text, such as a drawing, unless it cancels a default.
func (g *graphML) takeNodeData(name, text string) {
	defaults := g.nodeDefaults[:min(len(g.nodeDefaults), mostAttributes)]
	if text != "" || slices.ContainsFunc(defaults, func(a attribute) bool { return a.name == name }) {
		own := &g.nodeData[len(g.nodeData)-1]
		*own = append(*own, attribute{name, text})
	}
}

func (g *graphML) takeNode(e *xmlElement, own []attribute) {
	defaults := g.nodeDefaults
	if g.nodeKeys != nil {
		defaults, g.nodeKeys = append(g.nodeKeys, defaults...), nil
	}
	if len(defaults)+len(own) > 0 {
		g.describeVertex(vertexDeclaration{line: e.line, id: e.attribute("id"), defaults: defaults, own: own})
	}
}

var xmlPattern = lazyPattern(`^<(\?xml|!--|!DOCTYPE|(\w+:)?graphml\b)`)

// isXML takes any XML for GraphML, whose reader then says what else it found.
func isXML(c clues) bool { return c.head[0] == '<' && xmlPattern().MatchString(c.head) }

// amountCopyKey is the id of the GraphML key that repeats the amount as a double. Exported files
// have this id in them, so it cannot change.
const amountCopyKey = "lcdb_amount"
