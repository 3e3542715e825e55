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
	*format.Document
	strict, directed bool
	jdeps            bool              // targets have their archive after their name
	joined           map[[2]string]int // strict: the row of each edge so far
	declared         map[string]int    // the position of each node in declarations, or -1 if it has no attributes
	room             int               // how many more edges and attributes the file may stand for
	err              error             // the first fault, after which nothing more is added

	scope dotScope            // of the graph or subgraph being read
	named map[string]dotScope // as each subgraph that has a name was left
}

// dotScope is what holds in a graph or a subgraph.
type dotScope struct {
	nodes, edges dotDefaults
	members      []string // of a subgraph that has been read
}

// dotDefaults are for the nodes or the edges that a graph or a subgraph creates. A node gets those that
// hold where it is first mentioned, and no later ones.
type dotDefaults struct {
	all     []scan.Attribute
	setHere []scan.Attribute // those of them that are not inherited
}

func (d *dotDefaults) set(given []scan.Attribute) {
	d.all, d.setHere = overruled(d.all, given), overruled(d.setHere, given)
}

// within returns the defaults of a subgraph, which may have set some of its own earlier.
func (d dotDefaults) within(earlier dotDefaults) dotDefaults {
	return dotDefaults{overruled(d.all, earlier.setHere), earlier.setHere}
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
			Document: document, strict: graph.Strict, directed: graph.Directed,
			joined: map[[2]string]int{}, declared: map[string]int{}, named: map[string]dotScope{}, room: room, jdeps: isJdeps(graph, text),
		}
		if err := f.DeclareDirection(0, !graph.Directed); err != nil {
			return err
		}
		vertices := d.readStatements(graph.Stmts)
		if d.err != nil {
			return d.err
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

func dotAttributes(given []*ast.Attr) (attributes []scan.Attribute) {
	for _, a := range given {
		attributes = append(attributes, scan.Attribute{Name: dotID(a.Key), Value: dotID(a.Val)})
	}
	return attributes
}

// overruled returns a list in which the given attributes replace those of their names. It changes neither.
func overruled(inherited, given []scan.Attribute) []scan.Attribute {
	if len(given) == 0 {
		return inherited
	}
	all := slices.Clone(inherited)
	for _, a := range given {
		if len(all) > format.MostAttributes { // too many either way, and each costs a search
			break
		}
		all = append(slices.DeleteFunc(all, func(old scan.Attribute) bool { return old.Name == a.Name }), a)
	}
	return all
}

// readStatements takes in the edges, and returns the vertices that the statements mention.
func (d *dotGraph) readStatements(statements []ast.Stmt) (vertices []string) {
	for i := 0; i < len(statements) && d.err == nil; i++ {
		switch s := statements[i].(type) {
		case *ast.Attr:
			d.Guarded = d.Guarded || s.Key == table.EscapedColumn
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				d.scope.edges.set(dotAttributes(s.Attrs))
			}
			if s.Kind == ast.NodeKind {
				d.scope.nodes.set(dotAttributes(s.Attrs))
			}
		case *ast.NodeStmt:
			vertices = append(vertices, d.mention(s.Node, s.Attrs))
		case *ast.Subgraph:
			vertices = append(vertices, d.readSubgraph(s)...)
		case *ast.EdgeStmt:
			vertices = append(vertices, d.readEdges(s)...)
		}
	}
	slices.Sort(vertices)
	return slices.Compact(vertices)
}

// mention creates a node if it is new, sets the given attributes, and returns its id.
func (d *dotGraph) mention(node *ast.Node, given []*ast.Attr) string {
	id := dotID(node.ID)
	if d.jdeps {
		id = withoutArchive(id)
	}
	at, known := d.declared[id]
	var defaults []scan.Attribute
	if !known {
		at, defaults = -1, d.scope.nodes.all
	}
	if at < 0 && len(defaults)+len(given) > 0 {
		at = len(d.Declarations)
		d.Declarations = append(d.Declarations, format.VertexDeclaration{ID: id, Defaults: defaults})
	}
	d.declared[id] = at
	if len(given) > 0 {
		d.Declarations[at].Own = append(d.Declarations[at].Own, dotAttributes(given)...)
	}
	return id
}

// readSubgraph returns the vertices of a subgraph. A named one keeps its earlier members and defaults.
func (d *dotGraph) readSubgraph(subgraph *ast.Subgraph) []string {
	name, outer := dotID(subgraph.ID), d.scope
	earlier := d.named[name]
	d.scope = dotScope{nodes: outer.nodes.within(earlier.nodes), edges: outer.edges.within(earlier.edges)}
	vertices := d.readStatements(subgraph.Stmts)
	if name != "" { // it may have been opened again within itself
		vertices = slices.Compact(slices.Sorted(slices.Values(append(vertices, d.named[name].members...))))
		d.named[name] = dotScope{d.scope.nodes, d.scope.edges, vertices}
	}
	d.scope = outer
	return vertices
}

// splitEnds returns the ends in a chain such as a, b -> c -> d, each as the list that commas make of it.
func (d *dotGraph) splitEnds(s *ast.EdgeStmt) [][]ast.Vertex {
	ends := [][]ast.Vertex{{s.From}}
	for edge := s.To; edge != nil; edge = edge.To {
		node, isNode := edge.Vertex.(*ast.Node)
		switch {
		case isNode && node.ID == commaNode && edge.To != nil:
			edge = edge.To
			ends[len(ends)-1] = append(ends[len(ends)-1], edge.Vertex)
		case edge.Directed != d.directed:
			d.err = d.Fault(scan.ErrBadFile, 0, "a digraph's edges are written ->, and a graph's --")
		default:
			ends = append(ends, []ast.Vertex{edge.Vertex})
		}
	}
	return ends
}

// readList returns the vertices in a list, and gives its nodes the attributes.
func (d *dotGraph) readList(list []ast.Vertex, given []*ast.Attr) (vertices []string) {
	d.spend((len(list) - 1) * len(given))
	for i := 0; i < len(list) && d.err == nil; i++ {
		switch member := list[i].(type) {
		case *ast.Node:
			vertices = append(vertices, d.mention(member, given))
		case *ast.Subgraph:
			vertices = append(vertices, d.readSubgraph(member)...)
		}
	}
	return vertices
}

// spend accounts for edges or attributes, of which a short text can stand for very many.
func (d *dotGraph) spend(n int) {
	d.room -= n
	if d.room < 0 && d.err == nil {
		d.err = d.Fault(scan.ErrBadFile, 0, "subgraphs and lists of nodes stand for over a million more edges or attributes than the file has bytes; "+
			"write the edges as an edge list")
	}
}

// readEdges reads a chain of edges, or a list of nodes, which the parser takes for one.
func (d *dotGraph) readEdges(s *ast.EdgeStmt) (mentioned []string) {
	ends := d.splitEnds(s)
	if len(ends) == 1 {
		return d.readList(ends[0], s.Attrs)
	}
	given := dotAttributes(s.Attrs)
	own, all := overruled(nil, given), overruled(d.scope.edges.all, given)
	var tails []string
	for _, end := range ends {
		heads := d.readList(end, nil)
		d.spend(len(tails) * len(heads))
		for i := 0; i < len(tails)*len(heads) && d.err == nil; i++ {
			d.err = d.join(tails[i/len(heads)], heads[i%len(heads)], own, all)
		}
		mentioned, tails = append(mentioned, heads...), heads
	}
	return mentioned
}

// join adds an edge with all its attributes. A strict graph that has the edge gives it only the statement's own.
func (d *dotGraph) join(from, to string, own, all []scan.Attribute) error {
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
