package graphdoc

import (
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// tgf is the reading of the Trivial Graph Format: vertices, a line with only #, and edges. Each may have a label.
//
//	1 first vertex
//	2 second vertex
//	#
//	1 2 its label
type tgf struct {
	*format.Document
	declared map[string]bool
	inEdges  bool
}

// IsTGF goes by the name, or else wants distinct vertices above the # and only edges between them below it.
// An edge list with an empty comment in it is not like that.
func IsTGF(c format.Clues) bool {
	if c.OptionsSayTable() {
		return false
	}
	vertices, edges, found := strings.Cut(c.Head, "\n#\n")
	if !found {
		vertices, edges, found = strings.Cut(c.Head, "\n\n#\n\n") // line ends of Windows
	}
	if c.Ending == ".tgf" || !found || c.Head[0] == '#' {
		return c.Ending == ".tgf"
	}
	declared, labels := map[string]bool{}, []string{}
	for _, line := range c.File.ContentLines(vertices, len(vertices)) {
		id, label := cutWord(line)
		if declared[id] {
			return false
		}
		declared[id], labels = true, append(labels, label)
	}
	for _, label := range labels {
		if first, _ := cutWord(label); declared[first] {
			return false
		}
	}
	for _, line := range c.File.ContentLines(edges, 1) {
		from, rest := cutWord(line)
		to, _ := cutWord(rest)
		return declared[from] && declared[to]
	}
	return false
}

func cutWord(text string) (word, rest string) {
	text = strings.TrimSpace(text)
	if at := strings.IndexAny(text, " \t"); at >= 0 {
		return text[:at], strings.TrimSpace(text[at:])
	}
	return text, ""
}

// ReadTGF reads the Trivial Graph Format.
func ReadTGF(f *table.File, lines *scan.LineReader) error {
	t := &tgf{Document: format.NewDocument(f, lines), declared: map[string]bool{}}
	f.NoComments = true // the # is none
	if err := f.EachLine(lines, func(line string) error { return t.readLine(lines.Number, strings.Clone(line)) }); err != nil {
		return err
	}
	if !t.inEdges {
		return t.Fault(scan.ErrBadFile, 0, "no line has only a #; if the file is not cut off, put one after the vertices")
	}
	if _, err := adaptMaven(t.Document, func(id string) string { return t.Labels[id] }, true); err != nil {
		return err
	}
	return t.Emit()
}

func (t *tgf) readLine(number int64, line string) error {
	id, rest := cutWord(line)
	if t.inEdges && mavenLabel().MatchString(rest) { // the tree of Maven's next module
		t.inEdges = false
	}
	switch {
	case id == "#":
		t.inEdges = true
		return nil
	case !t.inEdges:
		t.declared[id], t.Labels[id] = true, rest
		t.AddVertex(format.VertexDeclaration{Line: number, ID: id, Own: scan.Filled(scan.Attribute{Name: "label", Value: rest})}, "")
		return nil
	}
	to, label := cutWord(rest)
	if !t.declared[id] || !t.declared[to] {
		return t.Fault(scan.ErrBadRow, number, "%.40q is not an edge between two of the vertices above the #", line)
	}
	return t.AddEdge(number, id, to, scan.Filled(scan.Attribute{Name: "label", Value: label})...)
}
