package graphdoc

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// gexf is the reading of a GEXF file, of versions 1.1 to 1.3. Nested nodes become part of the one graph.
// A mutual edge is an edge in each direction, and one that exists at several times is an edge for each.
type gexf struct {
	*format.Document
	graphs       int
	edgeType     string
	zone         *time.Location // of the times that name none; nil if the graph does not say
	nodes, edges gexfClass
	items        []gexfItem // the nodes and edges being read, the innermost last
	repeating    bool       // notice has been given of an edge with several times
}

// gexfClass is what a file declares about the attributes of its nodes, or of its edges.
type gexfClass struct {
	titles   map[string]string // by id
	defaults []scan.Attribute
}

// gexfItem is what the children of a node or an edge have said.
type gexfItem struct {
	values []scan.Attribute
	spells []spell

	since    map[[2]string]string // the values, by attribute and start
	starts   map[string]int       // how many values each attribute has
	changing []string             // the attributes whose values differ
}

// spell is a stretch of time, of which either end may be unknown.
type spell struct{ start, end string }

// ReadGEXF reads Gephi's format.
func ReadGEXF(f *table.File, lines *scan.LineReader) error {
	g := &gexf{Document: format.NewDocument(f, lines)}
	g.nodes.titles, g.edges.titles = map[string]string{}, map[string]string{}
	if err := f.WalkXML(lines, g.open, g.close); err != nil {
		return err
	}
	if g.graphs == 0 {
		return f.Fault(scan.ErrBadFile, 0, "the file has no <graph>")
	}
	g.declareEnds()
	return g.EmitWeighted()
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

func (g *gexf) open(e *scan.XMLElement) error {
	switch name := e.Name.Local; {
	case e.Depth == 1 && name != "gexf":
		return g.Fault(scan.ErrBadFile, e.Line, "this is XML, but its root is <%.40s>, not <gexf>", name)
	case name == "graph":
		g.graphs++
		if g.graphs > 1 {
			return g.Fault(scan.ErrBadFile, e.Line, "a second graph begins; save each in a file of its own")
		}
		g.edgeType = cmp.Or(e.Attribute("defaultedgetype"), "undirected")
		return g.takeZone(e)
	case name == "node" || name == "edge":
		g.items = append(g.items, gexfItem{})
	}
	return nil
}

func (g *gexf) close(e *scan.XMLElement) error {
	switch name := e.Name.Local; name {
	case "attribute":
		if class := g.class(e.Parent.Attribute("class")); class != nil {
			class.titles[e.Attribute("id")] = gexfTitle(e)
		}
	case "default":
		if class, value := g.class(e.Parent.Parent.Attribute("class")), strings.TrimSpace(string(e.Text)); class != nil && value != "" {
			class.defaults = overruled(class.defaults, []scan.Attribute{{Name: gexfTitle(e.Parent), Value: value}})
		}
	case "attvalue", "spell", "slice":
		g.takeChild(e)
	case "node", "edge":
		item := g.items[len(g.items)-1]
		g.items = g.items[:len(g.items)-1]
		if name == "edge" {
			return g.takeEdge(e, item)
		}
		g.takeNode(e, item)
	case "graph":
		if len(g.Rows) == 0 {
			return g.DeclareDirection(e.Line, g.edgeType == "undirected")
		}
	}
	return nil
}

func gexfTitle(declaration *scan.XMLElement) string {
	return cmp.Or(declaration.Attribute("title"), declaration.Attribute("id"))
}

// takeChild reads a value or a spell. It stands in a list, which stands in its node or edge.
func (g *gexf) takeChild(e *scan.XMLElement) {
	class := g.class(e.Parent.Parent.Name.Local)
	if class == nil {
		return
	}
	item := &g.items[len(g.items)-1]
	if e.Name.Local != "attvalue" {
		item.spells = append(item.spells, spellOf(e))
		return
	}
	id := cmp.Or(e.Attribute("for"), e.Attribute("id"))
	value := scan.Attribute{Name: cmp.Or(class.titles[id], id), Value: e.Attribute("value")}
	at := slices.IndexFunc(item.values, func(a scan.Attribute) bool { return a.Name == value.Name })
	if start := spellOf(e).start; start != "" {
		if item.since == nil {
			item.since, item.starts = map[[2]string]string{}, map[string]int{}
		}
		item.since[[2]string{value.Name, start}] = value.Value
		item.starts[value.Name]++
	}
	switch {
	case at >= 0 && item.values[at] != value:
		item.values[at] = value
		if !slices.Contains(item.changing, value.Name) {
			item.changing = append(item.changing, value.Name)
		}
	case at < 0 && len(item.values) <= format.MostAttributes: // one more is enough to be refused
		item.values = append(item.values, value)
	}
}

func spellOf(e *scan.XMLElement) spell {
	return spell{
		start: cmp.Or(e.Attribute("timestamp"), e.Attribute("start"), e.Attribute("startopen")),
		end:   cmp.Or(e.Attribute("end"), e.Attribute("endopen")),
	}
}

// listedSpells reads the short forms of version 1.3: timestamps="<[1, 2]>" and intervals="<[1, 2]; [4, 5]>".
func listedSpells(e *scan.XMLElement) (spells []spell) {
	const padding = "<>[]() \t\r\n\"'"
	for when := range strings.SplitSeq(e.Attribute("timestamps"), ",") {
		spells = append(spells, spell{start: strings.Trim(when, padding)})
	}
	for interval := range strings.SplitSeq(e.Attribute("intervals"), ";") {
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

func (g *gexf) takeNode(e *scan.XMLElement, item gexfItem) {
	for _, name := range item.changing {
		g.LeaveOutOfVertices(e.Line, name)
	}
	g.AddVertex(format.VertexDeclaration{Line: e.Line, ID: e.Attribute("id"), Defaults: g.nodes.defaults, Own: item.values}, e.Attribute("label"))
}

func (g *gexf) takeEdge(e *scan.XMLElement, item gexfItem) error {
	edgeType := strings.ToLower(cmp.Or(e.Attribute("type"), g.edgeType))
	if !slices.Contains([]string{"directed", "undirected", "mutual"}, edgeType) {
		return g.Tolerate(g.Fault(scan.ErrBadRow, e.Line, "the edge's type is %.40q, not directed, undirected or mutual", edgeType))
	}
	if err := g.DeclareDirection(e.Line, edgeType == "undirected"); err != nil {
		return err
	}
	spells := slices.Concat(item.spells, listedSpells(e))
	if len(spells) == 0 {
		spells = []spell{spellOf(e)}
	}
	if len(spells) > 1 && !g.repeating {
		g.repeating = true
		g.Notify(e.Line, "this edge exists at several times; any such edge is read as one edge for each")
	}
	from, to, kind := e.Attribute("source"), e.Attribute("target"), e.Attribute("kind")
	own := scan.Filled(scan.Attribute{Name: "weight", Value: e.Attribute("weight")}, scan.Attribute{Name: "label", Value: cmp.Or(e.Attribute("label"), kind)}, scan.Attribute{Name: "kind", Value: kind})
	for _, s := range spells {
		times := scan.Filled(scan.Attribute{Name: "timestamp", Value: g.inZone(finiteTime(s.start))}, scan.Attribute{Name: "end", Value: g.inZone(finiteTime(s.end))})
		attributes := slices.Concat(g.edges.defaults, own, times, item.values)
		for _, name := range item.changing { // each spell has its own value, if they start together
			value, has := item.since[[2]string{name, s.start}]
			if !has || item.starts[name] != len(spells) {
				g.MarkManyValued(e.Line, name)
			}
			attributes = append(attributes, scan.Attribute{Name: name, Value: value})
		}
		err := g.AddEdge(e.Line, from, to, attributes...)
		if err == nil && edgeType == "mutual" && from != to && !g.Undirected {
			err = g.AddEdge(e.Line, to, from, attributes...)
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
	for _, id := range g.Vertices {
		declared[id] = true
	}
	for _, r := range g.Rows {
		for _, id := range r.Cells[:2] {
			if !declared[id] {
				declared[id] = true
				g.Vertices = append(g.Vertices, id)
			}
		}
	}
}

// IsGEXF reports whether a text is XML with the root gexf.
func IsGEXF(c format.Clues) bool { return c.XMLRoot() == "gexf" }

// takeZone reads the graph's time zone, which is a name such as Asia/Tokyo or an offset such as +09:00.
func (g *gexf) takeZone(graph *scan.XMLElement) (err error) {
	name := graph.Attribute("timezone")
	if name == "" {
		return nil
	}
	if offset, err := time.Parse("Z07:00", strings.TrimPrefix(strings.TrimPrefix(name, "UTC"), "GMT")); err == nil {
		_, seconds := offset.Zone()
		g.zone = time.FixedZone(name, seconds)
		return nil
	}
	g.zone, err = time.LoadLocation(name)
	if err != nil {
		return g.Fault(scan.ErrBadFile, graph.Line, "the time zone %.40q is not known here; write it as an offset, such as +09:00", name)
	}
	return nil
}

// inZone adds the graph's zone to a date or a time that has none.
func (g *gexf) inZone(when string) string {
	if g.zone == nil {
		return when
	}
	for _, layout := range []string{"2006-01-02T15:04:05", time.DateTime, "2006-01-02T15:04", time.DateOnly} {
		if t, err := time.ParseInLocation(layout, when, g.zone); err == nil {
			return t.UTC().Format(time.RFC3339Nano)
		}
	}
	return when
}
