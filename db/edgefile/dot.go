package edgefile

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot"
	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// maxDOTSize is the most bytes in a DOT file, which is parsed in memory.
const maxDOTSize = 128 << 20

// dotGraph is the reading of a Graphviz file. Vertices are named by their ids.
type dotGraph struct {
	*file
	*document
	strict, directed bool
	joined           map[[2]string]int // strict: the row of each edge so far
	members          map[string][]string
	room             int // for further edges

	nodes    nodeScope
	setIn    map[string][]attribute // the defaults for nodes that each named subgraph has set
	declared map[string]int         // the position of each node in declarations, or -1 if it has no attributes
}

// nodeScope is the defaults for the nodes that a graph or a subgraph creates. A node gets those that
// hold where it is first mentioned, and no later ones.
type nodeScope struct {
	defaults []attribute
	setHere  []attribute // those of them that are not inherited
}

func (f *file) readDOT(lines *lineReader) error {
	text, err := io.ReadAll(io.LimitReader(lines, maxDOTSize+1))
	if err != nil {
		return err
	}
	if len(text) > maxDOTSize {
		return f.fault(ErrBadFile, 0, "the DOT file is larger than %d MiB; convert it to an edge list", maxDOTSize>>20)
	}
	text, depth := joinStrings(text)
	if depth > maxDepth {
		return f.fault(ErrBadFile, 0, "subgraphs are nested more than %d deep", maxDepth)
	}
	parsed, err := dot.ParseBytes(append(text, '\n'))
	if err != nil {
		return f.fault(ErrBadFile, 0, "not valid DOT: %.200s", err)
	}
	if len(parsed.Graphs) != 1 {
		return f.fault(ErrBadFile, 0, "the file holds %d graphs; it should hold one", len(parsed.Graphs))
	}
	graph := parsed.Graphs[0]
	d := &dotGraph{
		file: f, document: f.newDocument(lines), strict: graph.Strict, directed: graph.Directed,
		joined: map[[2]string]int{}, members: map[string][]string{}, room: 1<<20 + len(text),
		setIn: map[string][]attribute{}, declared: map[string]int{},
	}
	if err := f.declareDirection(0, !graph.Directed); err != nil {
		return err
	}
	d.vertices, err = d.readStatements(graph.Stmts, nil)
	if err != nil {
		return err
	}
	return d.emit()
}

// joinStrings turns "a" + "b" into "ab", which the parser does not, and measures the nesting.
func joinStrings(text []byte) (joined []byte, deepest int) {
	until := func(from int, end string) int {
		if at := bytes.Index(text[min(from, len(text)):], []byte(end)); at >= 0 {
			return from + at + len(end)
		}
		return len(text)
	}
	joined, depth, stringEnd := make([]byte, 0, len(text)), 0, -1
	for len(text) > 0 {
		size := 1
		switch c := text[0]; {
		case c == '"':
			for size < len(text) && text[size] != '"' {
				size++
				if text[size-1] == '\\' {
					size++
				}
			}
			size = min(size+1, len(text))
			if stringEnd > 0 && string(bytes.TrimSpace(joined[stringEnd:])) == "+" {
				joined, text, size = joined[:stringEnd-1], text[1:], size-1
			}
			stringEnd = len(joined) + size
		case c == '#' || bytes.HasPrefix(text, []byte("//")):
			size = until(1, "\n")
		case bytes.HasPrefix(text, []byte("/*")):
			size = until(2, "*/")
		case c == '{':
			depth++
			deepest = max(deepest, depth)
		case c == '}':
			depth = max(0, depth-1)
		}
		joined, text = append(joined, text[:size]...), text[size:]
	}
	return joined, deepest
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, "\\\r\n", "", "\\\n", "", `\\`, `\\`)

func dotID(id string) string {
	switch {
	case len(id) < 2:
	case id[0] == '"':
		return dotEscapes.Replace(id[1 : len(id)-1])
	case id[0] == '<':
		return id[1 : len(id)-1]
	}
	return id
}

func dotAttributes(given []*ast.Attr) (attributes []attribute) {
	for _, a := range given {
		attributes = append(attributes, attribute{dotID(a.Key), dotID(a.Val)})
	}
	return attributes
}

func withAttributes(inherited []attribute, given []*ast.Attr) []attribute {
	return overruled(inherited, dotAttributes(given))
}

// overruled returns a new list in which the given attributes replace those of their names.
func overruled(inherited, given []attribute) []attribute {
	all := slices.Clone(inherited)
	for _, a := range given {
		if len(all) > mostAttributes { // too many either way, and each costs a search
			break
		}
		all = append(slices.DeleteFunc(all, func(old attribute) bool { return old.name == a.name }), a)
	}
	return all
}

// readStatements takes in the edges, and returns the vertices that the statements mention.
func (d *dotGraph) readStatements(statements []ast.Stmt, defaults []attribute) (vertices []string, err error) {
	for _, statement := range statements {
		var mentioned []string
		switch s := statement.(type) {
		case *ast.Attr:
			d.guarded = d.guarded || s.Key == escapedColumn
		case *ast.AttrStmt:
			if s.Kind == ast.EdgeKind {
				defaults = withAttributes(defaults, s.Attrs)
			}
			if s.Kind == ast.NodeKind {
				d.nodes = nodeScope{withAttributes(d.nodes.defaults, s.Attrs), withAttributes(d.nodes.setHere, s.Attrs)}
			}
		case *ast.NodeStmt:
			mentioned = []string{d.mention(s.Node, s.Attrs)}
		case *ast.Subgraph:
			mentioned, err = d.readEnd(s, defaults)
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
	at, known := d.declared[id]
	var defaults []attribute
	if !known {
		at, defaults = -1, d.nodes.defaults
	}
	if at < 0 && len(defaults)+len(given) > 0 {
		at = len(d.declarations)
		d.describeVertex(vertexDeclaration{id: id, defaults: defaults})
	}
	d.declared[id] = at
	if len(given) > 0 {
		d.declarations[at].own = append(d.declarations[at].own, dotAttributes(given)...)
	}
	return id
}

// readEnd returns the vertices at one end of an edge. A named subgraph keeps its earlier members,
// and its defaults for nodes.
func (d *dotGraph) readEnd(end ast.Vertex, defaults []attribute) ([]string, error) {
	subgraph, ok := end.(*ast.Subgraph)
	if !ok {
		return []string{d.mention(end.(*ast.Node), nil)}, nil
	}
	name, outer := dotID(subgraph.ID), d.nodes
	d.nodes.setHere = d.setIn[name]
	if d.nodes.setHere != nil {
		d.nodes.defaults = overruled(outer.defaults, d.nodes.setHere)
	}
	vertices, err := d.readStatements(subgraph.Stmts, defaults)
	setHere := d.nodes.setHere
	d.nodes = outer
	if name != "" {
		d.setIn[name] = setHere
		vertices = slices.Compact(slices.Sorted(slices.Values(append(vertices, d.members[name]...))))
		d.members[name] = vertices
	}
	return vertices, err
}

func (d *dotGraph) readEdges(s *ast.EdgeStmt, defaults []attribute) (mentioned []string, err error) {
	attributes := withAttributes(defaults, s.Attrs)
	tails, err := d.readEnd(s.From, defaults)
	for edge := s.To; edge != nil && err == nil; edge = edge.To {
		var heads []string
		heads, err = d.readEnd(edge.Vertex, defaults)
		if edge.Directed != d.directed {
			return nil, d.fault(ErrBadFile, 0, "a digraph's edges are written ->, and a graph's --")
		}
		d.room -= len(tails) * len(heads)
		if d.room < 0 {
			return nil, d.fault(ErrBadFile, 0, "edges between subgraphs stand for over a million more edges than the file has bytes")
		}
		for i := 0; i < len(tails)*len(heads) && err == nil; i++ {
			from, to := tails[i/len(heads)], heads[i%len(heads)]
			ends := [2]string{from, to}
			if !d.directed {
				ends = [2]string{min(from, to), max(from, to)}
			}
			if at, repeated := d.joined[ends]; repeated {
				err = d.setAttributes(&d.rows[at], withAttributes(nil, s.Attrs))
				continue
			}
			if d.strict {
				d.joined[ends] = len(d.rows)
			}
			err = d.addEdge(0, from, to, attributes...)
		}
		mentioned, tails = append(mentioned, tails...), heads
	}
	return append(mentioned, tails...), err
}

var dotPattern = lazyPattern(`(?i)^(#.*|//.*|/\*(?s:.*?)\*/|\s)*(strict\s+)?(di)?graph\b\s*("(\\.|[^"])*"|[^\s{]*)(//.*|/\*(?s:.*?)\*/|\s)*\{`)

func isDOT(c clues) bool { return strings.Contains(c.head, "{") && dotPattern().MatchString(c.head) }
