package graphdoc

import (
	"io"
	"slices"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// maxDOTSize is the most bytes in a DOT file, which is parsed in memory.
const maxDOTSize = 128 << 20

// dotGraph is the reading of a Graphviz file. Vertices are named by their ids.
type dotGraph struct {
	*table.File
	*format.Document
	strict, directed bool
	jdeps            bool              // targets have their archive after their name
	joined           map[[2]string]int // strict: the row of each edge so far
	members          map[string][]string
	room             int // how many more edges and attributes the file may stand for

	edgesSetHere []table.Attribute            // the defaults for edges that the subgraph being read has set
	edgesSetIn   map[string][]table.Attribute // and that each named subgraph has

	nodes    nodeScope
	setIn    map[string][]table.Attribute // the defaults for nodes that each named subgraph has set
	declared map[string]int               // the position of each node in declarations, or -1 if it has no attributes
}

// nodeScope is the defaults for the nodes that a graph or a subgraph creates. A node gets those that
// hold where it is first mentioned, and no later ones.
type nodeScope struct {
	defaults []table.Attribute
	setHere  []table.Attribute // those of them that are not inherited
}

// ReadDOT reads Graphviz's language.
func ReadDOT(f *table.File, lines *scan.LineReader) error {
	text, err := io.ReadAll(io.LimitReader(lines, maxDOTSize+1))
	if err != nil {
		return err
	}
	if len(text) > maxDOTSize {
		return f.Fault(scan.ErrBadFile, 0, "the DOT file is larger than %d MiB; convert it to an edge list", maxDOTSize>>20)
	}
	room := 1<<20 + len(text)
	text, depth := simplifyDOT(text)
	if len(text) > maxDOTSize {
		return f.Fault(scan.ErrBadFile, 0, "the DOT file has too many commas between nodes; convert it to an edge list")
	}
	if depth > scan.MaxDepth {
		return f.Fault(scan.ErrBadFile, 0, "subgraphs are nested more than %d deep", scan.MaxDepth)
	}
	parsed, err := dot.ParseBytes(append(text, '\n'))
	if err != nil {
		return f.Fault(scan.ErrBadFile, 0, "not valid DOT: %.200s", err)
	}
	document := format.NewDocument(f, lines)
	hasJdeps := false
	for _, graph := range parsed.Graphs {
		d := &dotGraph{
			File: f, Document: document, strict: graph.Strict, directed: graph.Directed,
			joined: map[[2]string]int{}, members: map[string][]string{}, room: room,
			edgesSetIn: map[string][]table.Attribute{}, jdeps: isJdeps(graph, text),
			setIn: map[string][]table.Attribute{}, declared: map[string]int{},
		}
		if err := f.DeclareDirection(0, !graph.Directed); err != nil {
			return err
		}
		vertices, err := d.readStatements(graph.Stmts, nil)
		if err != nil {
			return err
		}
		document.Vertices = append(document.Vertices, vertices...)
		room, hasJdeps = d.room, hasJdeps || d.jdeps
	}
	if hasJdeps {
		f.Notify(0, "this is the output of jdeps, so the archive in brackets is left out of each target's name")
	}
	areSeveral := len(parsed.Graphs) > 1
	isMaven, err := adaptMaven(document, func(id string) string { return id }, areSeveral)
	if err != nil {
		return err
	}
	if areSeveral && !isMaven {
		f.Notify(0, "the %d graphs are read as one, in which nodes of one name are one vertex", len(parsed.Graphs))
	}
	return document.Emit()
}

func dotAttributes(given []*ast.Attr) (attributes []table.Attribute) {
	for _, a := range given {
		attributes = append(attributes, table.Attribute{Name: dotID(a.Key), Value: dotID(a.Val)})
	}
	return attributes
}

func withAttributes(inherited []table.Attribute, given []*ast.Attr) []table.Attribute {
	return overruled(inherited, dotAttributes(given))
}

// overruled returns a new list in which the given attributes replace those of their names.
func overruled(inherited, given []table.Attribute) []table.Attribute {
	all := slices.Clone(inherited)
	for _, a := range given {
		if len(all) > format.MostAttributes { // too many either way, and each costs a search
			break
		}
		all = append(slices.DeleteFunc(all, func(old table.Attribute) bool { return old.Name == a.Name }), a)
	}
	return all
}

// readStatements takes in the edges, and returns the vertices that the statements mention.
func (d *dotGraph) readStatements(statements []ast.Stmt, defaults []table.Attribute) (vertices []string, err error) {
	for _, statement := range statements {
		var mentioned []string
		switch s := statement.(type) {
		case *ast.Attr:
			d.Guarded = d.Guarded || s.Key == table.EscapedColumn
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				defaults = withAttributes(defaults, s.Attrs)
				d.edgesSetHere = withAttributes(d.edgesSetHere, s.Attrs)
			}
			if s.Kind == ast.NodeKind {
				d.nodes = nodeScope{withAttributes(d.nodes.defaults, s.Attrs), withAttributes(d.nodes.setHere, s.Attrs)}
			}
		case *ast.NodeStmt:
			mentioned = []string{d.mention(s.Node, s.Attrs)}
		case *ast.Subgraph:
			mentioned, err = d.readSubgraph(s, defaults)
		case *ast.EdgeStmt:
			mentioned, err = d.readEdges(s, defaults)
		}
		vertices = append(vertices, mentioned...)
		if err != nil {
			return nil, err
		}
	}
	slices.Sort(vertices)
	return slices.Compact(vertices), nil
}

// mention creates a node if it is new, sets the given attributes, and returns its id.
func (d *dotGraph) mention(node *ast.Node, given []*ast.Attr) string {
	id := dotID(node.ID)
	if d.jdeps {
		id = withoutArchive(id)
	}
	at, known := d.declared[id]
	var defaults []table.Attribute
	if !known {
		at, defaults = -1, d.nodes.defaults
	}
	if at < 0 && len(defaults)+len(given) > 0 {
		at = len(d.Declarations)
		d.DescribeVertex(format.VertexDeclaration{ID: id, Defaults: defaults})
	}
	d.declared[id] = at
	if len(given) > 0 {
		d.Declarations[at].Own = append(d.Declarations[at].Own, dotAttributes(given)...)
	}
	return id
}

// readSubgraph returns the vertices of a subgraph. A named one keeps its earlier members and defaults.
func (d *dotGraph) readSubgraph(subgraph *ast.Subgraph, defaults []table.Attribute) ([]string, error) {
	name, outer := dotID(subgraph.ID), d.nodes
	d.nodes.setHere = d.setIn[name]
	if d.nodes.setHere != nil {
		d.nodes.defaults = overruled(outer.defaults, d.nodes.setHere)
	}
	outerEdges := d.edgesSetHere
	d.edgesSetHere = d.edgesSetIn[name]
	if d.edgesSetHere != nil {
		defaults = overruled(defaults, d.edgesSetHere)
	}
	vertices, err := d.readStatements(subgraph.Stmts, defaults)
	setHere, edgesSetHere := d.nodes.setHere, d.edgesSetHere
	d.nodes, d.edgesSetHere = outer, outerEdges
	if name != "" {
		d.setIn[name], d.edgesSetIn[name] = setHere, edgesSetHere
		vertices = slices.Compact(slices.Sorted(slices.Values(append(vertices, d.members[name]...))))
		d.members[name] = vertices
	}
	return vertices, err
}

// splitEnds returns the ends in a chain such as a, b -> c -> d, each as the list that commas make of it.
func (d *dotGraph) splitEnds(s *ast.EdgeStmt) ([][]ast.Vertex, error) {
	ends := [][]ast.Vertex{{s.From}}
	for edge := s.To; edge != nil; edge = edge.To {
		node, isNode := edge.Vertex.(*ast.Node)
		switch {
		case isNode && node.ID == commaNode && edge.To != nil:
			edge = edge.To
			ends[len(ends)-1] = append(ends[len(ends)-1], edge.Vertex)
		case edge.Directed != d.directed:
			return nil, d.Fault(scan.ErrBadFile, 0, "a digraph's edges are written ->, and a graph's --")
		default:
			ends = append(ends, []ast.Vertex{edge.Vertex})
		}
	}
	return ends, nil
}

// readList returns the vertices in a list, and gives its nodes the attributes.
func (d *dotGraph) readList(list []ast.Vertex, defaults []table.Attribute, given []*ast.Attr) (vertices []string, err error) {
	if err := d.spend((len(list) - 1) * len(given)); err != nil {
		return nil, err
	}
	for _, member := range list {
		switch member := member.(type) {
		case *ast.Node:
			vertices = append(vertices, d.mention(member, given))
		case *ast.Subgraph:
			members, err := d.readSubgraph(member, defaults)
			if err != nil {
				return nil, err
			}
			vertices = append(vertices, members...)
		}
	}
	return vertices, nil
}

// spend accounts for edges or attributes, of which a short text can stand for very many.
func (d *dotGraph) spend(n int) error {
	d.room -= n
	if d.room < 0 {
		return d.Fault(scan.ErrBadFile, 0, "subgraphs and lists of nodes stand for over a million more edges or attributes than the file has bytes; "+
			"write the edges as an edge list")
	}
	return nil
}

// readEdges reads a chain of edges, or a list of nodes, which the parser takes for one.
func (d *dotGraph) readEdges(s *ast.EdgeStmt, defaults []table.Attribute) (mentioned []string, err error) {
	ends, err := d.splitEnds(s)
	if err != nil {
		return nil, err
	}
	if len(ends) == 1 {
		return d.readList(ends[0], defaults, s.Attrs)
	}
	own, all := withAttributes(nil, s.Attrs), withAttributes(defaults, s.Attrs)
	var tails []string
	for _, end := range ends {
		heads, err := d.readList(end, defaults, nil)
		if err != nil {
			return nil, err
		}
		if err := d.spend(len(tails) * len(heads)); err != nil {
			return nil, err
		}
		for i := range len(tails) * len(heads) {
			if err := d.join(tails[i/len(heads)], heads[i%len(heads)], own, all); err != nil {
				return nil, err
			}
		}
		mentioned, tails = append(mentioned, heads...), heads
	}
	return mentioned, nil
}

// join adds an edge with all its attributes. A strict graph that has the edge gives it only the statement's own.
func (d *dotGraph) join(from, to string, own, all []table.Attribute) error {
	ends := [2]string{from, to}
	if !d.directed {
		ends = [2]string{min(from, to), max(from, to)}
	}
	if at, repeated := d.joined[ends]; repeated {
		return d.SetAttributes(&d.Rows[at], own)
	}
	if d.strict {
		d.joined[ends] = len(d.Rows)
	}
	return d.AddEdge(0, from, to, all...)
}
