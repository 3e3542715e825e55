package graphdoc

import (
	"bytes"
	"strings"

	"gonum.org/v1/gonum/graph/formats/dot/ast"
)

// isJdeps reports whether a graph is from jdeps, which writes "p" -> "q (archive)" for a dependency of
// p on q. It writes nothing but such edges, and names the graph after the archive, whose path is in a comment.
func isJdeps(graph *ast.Graph, text []byte) bool {
	name := dotID(graph.ID)
	hasPath := bytes.Contains(text[:min(len(text), 1<<10)], []byte("// Path: "))
	if !graph.Directed || (!hasPath && name != "summary" && !strings.HasSuffix(name, ".jar")) {
		return false
	}
	tagged, isOfJava := false, hasPath || name != "summary" // anyone may call a graph so
	for _, statement := range graph.Stmts {
		s, isEdge := statement.(*ast.EdgeStmt)
		if !isEdge || s.To.To != nil {
			return false
		}
		from, fromNode := s.From.(*ast.Node)
		to, toNode := s.To.Vertex.(*ast.Node)
		if !fromNode || !toNode || withoutArchive(dotID(from.ID)) != dotID(from.ID) {
			return false
		}
		tagged = tagged || withoutArchive(dotID(to.ID)) != dotID(to.ID)
		isOfJava = isOfJava || strings.HasSuffix(dotID(from.ID), ".jar") || strings.HasPrefix(dotID(to.ID), "java.")
	}
	return tagged && isOfJava
}

func withoutArchive(id string) string {
	if name, _, found := strings.Cut(id, " ("); found && strings.HasSuffix(id, ")") {
		return name
	}
	return id
}
