package graphdoc

import (
	"bufio"
	"errors"
	"html"
	"io"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// gml is the reading of a GML file: keys, each with a number, a string or a bracketed list of more.
type gml struct {
	*format.Document
	text     *bufio.Reader
	line     int64
	graphs   int
	directed bool
	// plainEdges is set if an edge does not say itself whether it is directed.
	plainEdges bool
}

// ReadGML reads the Graph Modelling Language.
func ReadGML(f *table.File, lines *scan.LineReader) error {
	g := &gml{Document: format.NewDocument(f, lines), text: bufio.NewReader(lines), line: 1}
	if _, err := g.readList(nil); err != nil {
		return err
	}
	if g.graphs != 1 {
		return f.Fault(scan.ErrBadFile, 0, "the file holds %d graphs; it should hold one", g.graphs)
	}
	if g.plainEdges || len(g.Rows) == 0 {
		if err := f.DeclareDirection(0, !g.directed); err != nil {
			return err
		}
	}
	declared := map[string]bool{}
	for _, id := range g.Vertices {
		if declared[id] {
			return f.Fault(scan.ErrBadFile, 0, "two nodes have the id %.40q", id)
		}
		declared[id] = true
	}
	for _, r := range g.Rows {
		if !declared[r.Cells[0]] || !declared[r.Cells[1]] {
			return f.Fault(scan.ErrBadFile, r.Line, "the edge from %.40q to %.40q needs a node with each of these ids", r.Cells[0], r.Cells[1])
		}
	}
	return g.Emit()
}

// token returns a bracket, a word, or a string with its opening quote. It returns "" at the end.
func (g *gml) token() (string, error) {
	var token []byte
	for comment := false; len(token) <= scan.MaxRowLength; {
		c, err := g.text.ReadByte()
		quoted := len(token) > 0 && token[0] == '"'
		switch {
		case errors.Is(err, io.EOF) && quoted:
			return "", g.Fault(scan.ErrBadFile, g.line, "a quote is never closed")
		case errors.Is(err, io.EOF):
			return string(token), nil
		case err != nil:
			return "", err
		case len(token) > 0 && !quoted && (c <= ' ' || strings.IndexByte(`[]"`, c) >= 0):
			return string(token), g.text.UnreadByte()
		case c == '\n':
			g.line++
		}
		switch {
		case quoted && c == '"':
			return string(token), nil
		case !quoted && (comment || (c == '#' && len(token) == 0)):
			comment = c != '\n' && c != '\r'
		case !quoted && (c == '[' || c == ']'):
			return string(c), nil
		case quoted || c > ' ':
			token = append(token, c)
		}
	}
	return "", g.Fault(scan.ErrBadFile, g.line, "a word is longer than %d MiB", scan.MaxRowLength>>20)
}

// readList reads the list at a path of keys, and returns its plain values.
func (g *gml) readList(path []string) (values []scan.Attribute, err error) {
	if len(path) > scan.MaxDepth {
		return nil, g.Fault(scan.ErrBadFile, g.line, "lists are nested more than %d deep", scan.MaxDepth)
	}
	for {
		key, err := g.token()
		if err != nil || (key == "" && len(path) == 0) || (key == "]" && len(path) > 0) {
			return values, err
		}
		value, err := g.token()
		switch line := g.line; {
		case err != nil:
		case key == "" || value == "":
			err = g.Fault(scan.ErrBadFile, line, "the file ends in the middle of a list; it may be cut off")
		case strings.ContainsAny(key[:1], `[]"`) || value == "]":
			err = g.Fault(scan.ErrBadFile, line, "a key and a value should stand here, not %.40q and %.40q", key, value)
		case value == "[":
			var inner []scan.Attribute
			inner, err = g.readList(append(path, key))
			if err == nil {
				err = g.take(line, append(path, key), inner)
			}
		case len(values) < format.MostAttributes:
			values = append(values, scan.Attribute{Name: key, Value: html.UnescapeString(strings.TrimPrefix(value, `"`))})
		}
		if err != nil {
			return nil, err
		}
	}
}

func (g *gml) take(line int64, path []string, values []scan.Attribute) error {
	pull := func(name string) (value string) {
		if at := slices.IndexFunc(values, func(a scan.Attribute) bool { return a.Name == name }); at >= 0 {
			value = values[at].Value
			values = slices.Delete(values, at, at+1)
		}
		return value
	}
	isSet := func(value string) bool { return value == "1" || strings.EqualFold(value, "true") }
	switch strings.Join(path, " ") {
	case "graph":
		g.graphs, g.directed = g.graphs+1, isSet(pull("directed"))
	case "graph node":
		id, label := pull("id"), pull("label")
		if id == "" {
			return g.Fault(scan.ErrBadFile, line, "the node has no id")
		}
		g.AddVertex(format.VertexDeclaration{Line: line, ID: id, Own: values}, label)
	case "graph edge":
		from, to := pull("source"), pull("target")
		if directed := pull("directed"); directed == "" {
			g.plainEdges = true
		} else if err := g.DeclareDirection(line, !isSet(directed)); err != nil {
			return err
		}
		return g.AddEdge(line, from, to, values...)
	}
	return nil
}

var gmlPattern = scan.LazyPattern(`^(#.*|\s|\w+[ \t]+("[^"]*"|[-+.\d]+))*graph\s*\[`)

// IsGML reports whether a text opens a graph in GML.
func IsGML(c format.Clues) bool {
	return strings.Contains(c.Head, "[") && gmlPattern().MatchString(c.Head)
}
