package edgefile

import (
	"bufio"
	"errors"
	"html"
	"io"
	"slices"
	"strings"
)

// gml is the reading of a GML file: keys, each with a number, a string or a bracketed list of more.
type gml struct {
	*file
	*document
	text     *bufio.Reader
	line     int64
	graphs   int
	directed bool
	// plainEdges is set if an edge does not say itself whether it is directed.
	plainEdges bool
}

func (f *file) readGML(lines *lineReader) error {
	g := &gml{file: f, document: f.newDocument(lines), text: bufio.NewReader(lines), line: 1}
	if _, err := g.readList(nil); err != nil {
		return err
	}
	if g.graphs != 1 {
		return f.fault(errBadFile, 0, "the file holds %d graphs; it should hold one", g.graphs)
	}
	if g.plainEdges || len(g.rows) == 0 {
		if err := f.declareDirection(0, !g.directed); err != nil {
			return err
		}
	}
	declared := map[string]bool{}
	for _, id := range g.vertices {
		if declared[id] {
			return f.fault(errBadFile, 0, "two nodes have the id %.40q", id)
		}
		declared[id] = true
	}
	for _, r := range g.rows {
		if !declared[r.cells[0]] || !declared[r.cells[1]] {
			return f.fault(errBadFile, r.line, "the edge from %.40q to %.40q needs a node with each of these ids", r.cells[0], r.cells[1])
		}
	}
	return g.emit()
}

// token returns a bracket, a word, or a string with its opening quote. It returns "" at the end.
func (g *gml) token() (string, error) {
	var token []byte
	for comment := false; len(token) <= maxRowLength; {
		c, err := g.text.ReadByte()
		quoted := len(token) > 0 && token[0] == '"'
		switch {
		case errors.Is(err, io.EOF) && quoted:
			return "", g.fault(errBadFile, g.line, "a quote is never closed")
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
	return "", g.fault(errBadFile, g.line, "a word is longer than %d MiB", maxRowLength>>20)
}

// readList reads the list at a path of keys, and returns its plain values.
func (g *gml) readList(path []string) (values []attribute, err error) {
	if len(path) > maxDepth {
		return nil, g.fault(errBadFile, g.line, "lists are nested more than %d deep", maxDepth)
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
			err = g.fault(errBadFile, line, "the file ends in the middle of a list; it may be cut off")
		case strings.ContainsAny(key[:1], `[]"`) || value == "]":
			err = g.fault(errBadFile, line, "a key and a value should stand here, not %.40q and %.40q", key, value)
		case value == "[":
			var inner []attribute
			inner, err = g.readList(append(path, key))
			if err == nil {
				err = g.take(line, append(path, key), inner)
			}
		case len(values) < mostAttributes:
			values = append(values, attribute{key, html.UnescapeString(strings.TrimPrefix(value, `"`))})
		}
		if err != nil {
			return nil, err
		}
	}
}

func (g *gml) take(line int64, path []string, values []attribute) error {
	pull := func(name string) (value string) {
		if at := slices.IndexFunc(values, func(a attribute) bool { return a.name == name }); at >= 0 {
			value = values[at].value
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
		g.vertices = append(g.vertices, id)
		if id == "" {
			return g.fault(errBadFile, line, "the node has no id")
		}
		if label != "" {
			g.labels[id] = label
		}
		g.describeVertex(vertexDeclaration{line: line, id: id, own: values})
	case "graph edge":
		from, to := pull("source"), pull("target")
		directed := pull("directed")
		if directed == "" {
			g.plainEdges = true
			return g.addEdge(line, from, to, values...)
		}
		if err := g.declareDirection(line, !isSet(directed)); err != nil {
			return err
		}
		return g.addEdge(line, from, to, values...)
	}
	return nil
}

var gmlPattern = lazyPattern(`^(#.*|\s|\w+[ \t]+("[^"]*"|[-+.\d]+))*graph\s*\[`)

func isGML(c clues) bool { return strings.Contains(c.head, "[") && gmlPattern().MatchString(c.head) }
