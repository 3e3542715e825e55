package manifests

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// Graph gathers packages and what they depend on. However often a file states a dependency, it is one edge.
type Graph struct {
	*table.File
	document     *format.Document
	releases     map[string]release // by id, for all vertices
	dependencies []statedDependency // in the order of first mention
	positions    map[dependency]int
}

// release is a version of a package. It is zero for a vertex that goes by its id.
type release struct{ name, version string }

// dependency leads from what needs to what is needed. Its kind is the edge's label.
type dependency struct{ from, to, kind string }

type statedDependency struct {
	dependency
	line    int64
	scopes  []string // such as dev or peer
	isPlain bool     // it is also stated without a scope
}

// NewGraph returns an empty graph. The size of the lines bounds what it may hold.
func NewGraph(f *table.File, lines *scan.LineReader) *Graph {
	return &Graph{File: f, document: format.NewDocument(f, lines), releases: map[string]release{}, positions: map[dependency]int{}}
}

// addVertex declares a vertex with those of its properties that have values. The first declaration of an id holds.
func (g *Graph) addVertex(line int64, id string, r release, properties ...scan.Attribute) {
	if _, known := g.releases[id]; known {
		return
	}
	g.releases[id] = r
	g.document.AddVertex(format.VertexDeclaration{Line: line, ID: id, Own: scan.Filled(properties...)}, "")
}

func (g *Graph) addRelease(id string, r release) {
	g.addVertex(0, id, r, scan.Attribute{Name: "package", Value: r.name}, scan.Attribute{Name: "version", Value: r.version})
}

// depend states a dependency. The scope is empty for one that always holds.
func (g *Graph) depend(line int64, d dependency, scope string) {
	at, known := g.positions[d]
	if !known {
		at = len(g.dependencies)
		g.positions[d] = at
		g.dependencies = append(g.dependencies, statedDependency{dependency: d, line: line})
	}
	const mostScopes = 16 // no tool has half as many
	stated := &g.dependencies[at]
	stated.isPlain = stated.isPlain || scope == ""
	if scope != "" && len(stated.scopes) < mostScopes && !slices.Contains(stated.scopes, scope) {
		stated.scopes = append(stated.scopes, scope)
	}
}

// emit hands on the edges and the vertices.
func (g *Graph) emit() error {
	g.nameReleases()
	for _, d := range g.dependencies {
		attributes := scan.Filled(scan.Attribute{Name: "type", Value: d.kind})
		scope := scan.Attribute{Name: format.Scope}
		if !d.isPlain {
			scope.Value = strings.Join(d.scopes, ",")
		}
		if err := g.document.AddEdge(d.line, d.from, d.to, append(attributes, scope)...); err != nil {
			return err
		}
	}
	g.document.KeepScopes()
	return g.document.Emit()
}

// nameReleases gives each the shortest name that sets it apart: "oak", "oak@1.0.0", or else its id.
// So a package keeps its name when it is upgraded, and a baseline still knows it.
func (g *Graph) nameReleases() {
	bearers := map[string]int{}
	for _, r := range g.releases {
		bearers[r.name]++
		bearers[r.String()]++
	}
	for id, r := range g.releases {
		switch {
		case r.name == "":
		case bearers[r.name] == 1:
			g.document.Labels[id] = r.name
		case bearers[r.String()] == 1:
			g.document.Labels[id] = r.String()
		}
	}
}

func (r release) String() string { return r.name + "@" + r.version }

// maxSize is the most bytes in a manifest that is decoded in memory.
const maxSize = 256 << 20

// decode reads the first JSON value of a text.
func (g *Graph) decode(text io.Reader, what string, into any) error {
	limited := &io.LimitedReader{R: text, N: maxSize}
	return g.decodeFault(json.NewDecoder(limited).Decode(into), what, limited.N == 0)
}

func (g *Graph) decodeFault(err error, what string, isTooLarge bool) error {
	var mismatch *json.UnmarshalTypeError
	switch {
	case err == nil || errors.As(err, new(*scan.FileError)):
		return err
	case isTooLarge:
		return g.Fault(scan.ErrBadFile, 0, "%s is larger than %d MiB; convert it to an edge list", what, maxSize>>20)
	case errors.As(err, &mismatch):
		return g.Fault(scan.ErrBadFile, 0, "this looks like %s, but %.60s cannot be %s there; write the file again",
			what, cmp.Or(mismatch.Field, "a value"), mismatch.Value)
	}
	return g.Fault(scan.ErrBadFile, 0, "this looks like %s, but is broken or cut off (%v); write the file again", what, err)
}
