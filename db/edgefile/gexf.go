package edgefile

import (
	"cmp"
	"slices"
	"strings"
)

// gexf is the reading of a GEXF file, of versions 1.1 to 1.3. Nested nodes become part of the one graph.
// A mutual edge is an edge in each direction, and one that exists at several times is an edge for each.
type gexf struct {
	*file
	*document
	graphs       int
	edgeType     string
	nodes, edges gexfClass
	items        []gexfItem // the nodes and edges being read, the innermost last
	changing     bool       // notice has been given of an attribute with several values
	repeating    bool       // and of an edge with several times
}

// gexfClass is what a file declares about the attributes of its nodes, or of its edges.
type gexfClass struct {
	titles   map[string]string // by id
	defaults []attribute
}

// gexfItem is what the children of a node or an edge have said.
type gexfItem struct {
	values []attribute
	spells []spell
}

// spell is a stretch of time, of which either end may be unknown.
type spell struct{ start, end string }

func (f *file) readGEXF(lines *lineReader) error {
	g := &gexf{file: f, document: f.newDocument(lines)}
	g.nodes.titles, g.edges.titles = map[string]string{}, map[string]string{}
	if err := (xmlWalker{&f.source, g.open, g.close}).walk(lines); err != nil {
		return err
	}
	if g.graphs == 0 {
		return f.fault(errBadFile, 0, "the file has no <graph>")
	}
	g.declareEnds()
	return g.emit()
}

func (g *gexf) class(name string) *gexfClass {
	switch name {
	case "node":
		return &g.nodes
	case "edge":
		return &g.edges
	}
	return nil
}

func (g *gexf) open(path []xmlElement) error {
	e := &path[len(path)-1]
	switch name := e.Name.Local; {
	case len(path) == 1 && name != "gexf":
		return g.fault(errBadFile, e.line, "this is XML, but its root is <%.40s>, not <gexf>", name)
	case name == "graph":
		g.graphs++
		if g.graphs > 1 {
			return g.fault(errBadFile, e.line, "a second graph begins; save each in a file of its own")
		}
		g.edgeType = cmp.Or(e.attribute("defaultedgetype"), "undirected")
	case name == "node" || name == "edge":
		g.items = append(g.items, gexfItem{})
	}
	return nil
}

func (g *gexf) close(path []xmlElement) error {
	if len(path) < 2 {
		return nil
	}
	e, parent := &path[len(path)-1], &path[len(path)-2]
	switch name := e.Name.Local; name {
	case "attribute":
		if class := g.class(parent.attribute("class")); class != nil {
			class.titles[e.attribute("id")] = gexfTitle(e)
		}
	case "default":
		g.takeDefault(path)
	case "attvalue", "spell", "slice":
		g.takeChild(path)
	case "node", "edge":
		item := g.items[len(g.items)-1]
		g.items = g.items[:len(g.items)-1]
		if name == "edge" {
			return g.takeEdge(e, item)
		}
		g.takeNode(e, item)
	case "graph":
		if len(g.rows) == 0 {
			return g.declareDirection(e.line, g.edgeType == "undirected")
		}
	}
	return nil
}

func gexfTitle(declaration *xmlElement) string {
	return cmp.Or(declaration.attribute("title"), declaration.attribute("id"))
}

// takeDefault reads the end of the path attributes/attribute/default.
func (g *gexf) takeDefault(path []xmlElement) {
	if len(path) < 3 {
		return
	}
	path = path[len(path)-3:]
	class, value := g.class(path[0].attribute("class")), strings.TrimSpace(string(path[2].text))
	if class != nil && value != "" {
		class.defaults = overruled(class.defaults, []attribute{{gexfTitle(&path[1]), value}})
	}
}

// takeChild reads a value or a spell. It stands in a list, which stands in its node or edge.
func (g *gexf) takeChild(path []xmlElement) {
	e := &path[len(path)-1]
	class := g.class(path[max(0, len(path)-3)].Name.Local)
	if class == nil {
		return
	}
	item := &g.items[len(g.items)-1]
	if e.Name.Local != "attvalue" {
		item.spells = append(item.spells, spellOf(e))
		return
	}
	id := cmp.Or(e.attribute("for"), e.attribute("id"))
	value := attribute{cmp.Or(class.titles[id], id), e.attribute("value")}
	at := slices.IndexFunc(item.values, func(a attribute) bool { return a.name == value.name })
	switch {
	case at >= 0 && item.values[at] != value:
		item.values[at] = value
		if !g.changing {
			g.changing = true
			g.notice(e.line, "%.40q has several values; of any such attribute the last is read", value.name)
		}
	case at < 0 && len(item.values) <= mostAttributes: // one more is enough to be refused
		item.values = append(item.values, value)
	}
}

func spellOf(e *xmlElement) spell {
	return spell{
		start: cmp.Or(e.attribute("timestamp"), e.attribute("start"), e.attribute("startopen")),
		end:   cmp.Or(e.attribute("end"), e.attribute("endopen")),
	}
}

// listedSpells reads the short forms of version 1.3: timestamps="<[1, 2]>" and intervals="<[1, 2]; [4, 5]>".
func listedSpells(e *xmlElement) (spells []spell) {
	const padding = "<>[]() \t\r\n\"'"
	for when := range strings.SplitSeq(e.attribute("timestamps"), ",") {
		spells = append(spells, spell{start: strings.Trim(when, padding)})
	}
	for interval := range strings.SplitSeq(e.attribute("intervals"), ";") {
		start, end, _ := strings.Cut(interval, ",")
		spells = append(spells, spell{strings.Trim(start, padding), strings.Trim(end, padding)})
	}
	return slices.DeleteFunc(spells, func(s spell) bool { return s == spell{} || s.start == "empty" })
}

// finiteTime returns "" for the open end of a spell.
func finiteTime(when string) string {
	if strings.HasPrefix(strings.ToLower(strings.TrimLeft(when, "+-")), "inf") {
		return ""
	}
	return when
}

func filledAttributes(attributes ...attribute) []attribute {
	return slices.DeleteFunc(attributes, func(a attribute) bool { return a.value == "" })
}

func (g *gexf) takeNode(e *xmlElement, item gexfItem) {
	id, label := e.attribute("id"), e.attribute("label")
	g.vertices = append(g.vertices, id)
	if label != "" {
		g.labels[id] = label
	}
	if label != "" || len(g.nodes.defaults)+len(item.values) > 0 {
		g.describeVertex(vertexDeclaration{line: e.line, id: id, defaults: g.nodes.defaults, own: item.values})
	}
}

func (g *gexf) takeEdge(e *xmlElement, item gexfItem) error {
	edgeType := strings.ToLower(cmp.Or(e.attribute("type"), g.edgeType))
	if !slices.Contains([]string{"directed", "undirected", "mutual"}, edgeType) {
		return g.tolerate(g.fault(errBadRow, e.line, "the edge's type is %.40q, not directed, undirected or mutual", edgeType))
	}
	if err := g.declareDirection(e.line, edgeType == "undirected"); err != nil {
		return err
	}
	spells := slices.Concat(item.spells, listedSpells(e))
	if len(spells) == 0 {
		spells = []spell{spellOf(e)}
	}
	if len(spells) > 1 && !g.repeating {
		g.repeating = true
		g.notice(e.line, "this edge exists at several times; any such edge is read as one edge for each")
	}
	from, to, kind := e.attribute("source"), e.attribute("target"), e.attribute("kind")
	own := filledAttributes(attribute{"weight", e.attribute("weight")}, attribute{"label", cmp.Or(e.attribute("label"), kind)}, attribute{"kind", kind})
	for _, s := range spells {
		times := filledAttributes(attribute{"timestamp", finiteTime(s.start)}, attribute{"end", finiteTime(s.end)})
		attributes := slices.Concat(g.edges.defaults, own, times, item.values)
		err := g.addEdge(e.line, from, to, attributes...)
		if err == nil && edgeType == "mutual" && from != to && !g.Undirected {
			err = g.addEdge(e.line, to, from, attributes...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// declareEnds adds the vertices that only edges mention, so that no label can take the name of one.
func (g *gexf) declareEnds() {
	declared := map[string]bool{"": true}
	for _, id := range g.vertices {
		declared[id] = true
	}
	for _, r := range g.rows {
		for _, id := range r.cells[:2] {
			if !declared[id] {
				declared[id] = true
				g.vertices = append(g.vertices, id)
			}
		}
	}
}

// gexfPattern allows a declaration, comments and a document type before the root.
var gexfPattern = lazyPattern(`^(<\?(?s:.*?)\?>|<!--(?s:.*?)-->|<!DOCTYPE[^>]*>|\s)*<(\w+:)?gexf[\s>]`)

func isGEXF(c clues) bool {
	return c.head[0] == '<' && strings.Contains(c.head, "gexf") && gexfPattern().MatchString(c.head)
}
