package manifests

import (
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// spdxInverses gives for a type of relationship the one that says the same from the other end.
// Edges lead from the whole to the part, and from what needs to what is needed.
var spdxInverses = map[string]string{
	"DEPENDENCY_OF":    "DEPENDS_ON",
	"CONTAINED_BY":     "CONTAINS",
	"DESCRIBED_BY":     "DESCRIBES",
	"PREREQUISITE_FOR": "HAS_PREREQUISITE",
	"GENERATES":        "GENERATED_FROM",
	"ANCESTOR_OF":      "DESCENDANT_OF",

	// Of these, only SPDX 3 has the inverse.
	"BUILD_TOOL_OF":          "USES_TOOL",
	"DEV_TOOL_OF":            "USES_TOOL",
	"TEST_TOOL_OF":           "USES_TOOL",
	"OPTIONAL_COMPONENT_OF":  "HAS_OPTIONAL_COMPONENT",
	"DATA_FILE_OF":           "HAS_DATA_FILE",
	"DEPENDENCY_MANIFEST_OF": "HAS_DEPENDENCY_MANIFEST",
	"DOCUMENTATION_OF":       "HAS_DOCUMENTATION",
	"METAFILE_OF":            "HAS_METADATA",
}

// spdx3Scopes gives the types of SPDX 3 that are a dependency with a scope.
var spdx3Scopes = map[string]string{"HAS_OPTIONAL_DEPENDENCY": "optional", "HAS_PROVIDED_DEPENDENCY": "provided"}

// SPDX gathers a document of any version and syntax. Its vertices are named by their ids.
type SPDX struct {
	graph      *Graph
	unreversed map[string]bool // types that lead from the part, and have no inverse
}

// NewSPDX returns an empty document.
func NewSPDX(g *Graph) *SPDX { return &SPDX{g, map[string]bool{}} }

// AddElement declares a package, a file or a snippet.
func (s *SPDX) AddElement(line int64, id string, properties ...scan.Attribute) error {
	if id == "" {
		return s.graph.Fault(scan.ErrBadRow, line, "an element has no id")
	}
	s.graph.addVertex(line, id, release{}, properties...)
	return nil
}

var wordBoundary = scan.LazyPattern(`([a-z])([A-Z])`)

// Relate takes a relationship, whose type is written as DEPENDS_ON or as dependsOn. Only SPDX 3 gives a scope apart from it.
func (s *SPDX) Relate(line int64, from, kind, to, scope string) {
	if isNoElement(from) || isNoElement(to) {
		return
	}
	kind = strings.ToUpper(strings.ReplaceAll(wordBoundary().ReplaceAllString(kind, "${1}_$2"), "-", "_"))
	if scope == "development" {
		scope = "dev"
	}
	if prefix, scoped := strings.CutSuffix(kind, "_DEPENDENCY_OF"); scoped {
		kind, scope = "DEPENDENCY_OF", strings.ToLower(prefix)
	}
	if prefix, scoped := strings.CutSuffix(kind, "_TOOL_OF"); scoped {
		scope = strings.ToLower(prefix)
	}
	if implied, scoped := spdx3Scopes[kind]; scoped {
		kind, scope = "DEPENDS_ON", implied
	}
	d := dependency{from, to, kind}
	if forward, isInverse := spdxInverses[kind]; isInverse {
		d = dependency{to, from, forward}
	} else if strings.HasSuffix(kind, "_OF") && kind != "DESCENDANT_OF" || strings.HasSuffix(kind, "_FOR") || kind == "OTHER" {
		s.unreversed[kind] = true
	}
	s.graph.depend(line, d, scope)
}

func isNoElement(id string) bool {
	return id == "NONE" || id == "NOASSERTION" || strings.HasSuffix(id, "NoneElement") || strings.HasSuffix(id, "NoAssertionElement")
}

// Emit hands on the edges and the vertices.
func (s *SPDX) Emit() error {
	if len(s.graph.dependencies) == 0 {
		s.graph.Notify(0, "the document has no relationships between elements, so there are no edges")
	}
	if len(s.unreversed) > 0 {
		s.graph.Notify(0, "relationships of the types %s are edges too, and lead as written; for dependencies alone, query with %v",
			table.Excerpt(slices.Sorted(maps.Keys(s.unreversed))), message.Rule("Labels").To("DEPENDS_ON"))
	}
	return s.graph.emit()
}

// spdxTags is the reading of SPDX 2 as lines of a tag and a value.
type spdxTags struct {
	*SPDX
	inText bool // a value in <text> goes on

	// Of the element being read:
	line       int64
	opener     string // its first tag
	id         string
	properties []scan.Attribute

	container string // the last package, which contains the files that follow it
}

// IsSPDXTags reports whether one of the first lines gives the version of SPDX.
func IsSPDXTags(c format.Clues) bool {
	return strings.HasPrefix(c.Head, "SPDXVersion:") || strings.Contains(c.Head, "\nSPDXVersion:")
}

// ReadSPDXTags reads SPDX 2 as tags and values.
func ReadSPDXTags(f *table.File, lines *scan.LineReader) error {
	t := &spdxTags{SPDX: NewSPDX(NewGraph(f, lines))}
	f.NoComments = true // within a text they are none
	if err := f.EachLine(lines, func(line string) error { return t.readLine(lines.Number, strings.Clone(line)) }); err != nil {
		return err
	}
	if t.inText {
		return f.Fault(scan.ErrBadFile, lines.Number, "a <text> is never closed; is the file cut off?")
	}
	t.closeElement()
	return t.Emit()
}

func (t *spdxTags) readLine(number int64, line string) error {
	if t.inText {
		t.inText = !strings.Contains(line, "</text>")
		return nil
	}
	tag, value, _ := strings.Cut(strings.TrimSpace(line), ":")
	value = strings.TrimSpace(value)
	t.inText = strings.HasPrefix(value, "<text>") && !strings.Contains(value, "</text>") && !scan.IsComment(line)
	switch tag {
	case "PackageName", "FileName", "SnippetSPDXID":
		t.closeElement()
		t.line, t.opener = number, tag
	}
	switch tag {
	case "SPDXID", "SnippetSPDXID":
		t.id = value
	case "PackageName", "PackageVersion", "FileName":
		name := map[string]string{"PackageName": "name", "PackageVersion": "versionInfo", "FileName": "fileName"}[tag]
		t.properties = append(t.properties, scan.Attribute{Name: name, Value: value})
	case "Relationship":
		words := strings.Fields(value)
		if len(words) != 3 {
			return t.graph.Fault(scan.ErrBadRow, number, "a relationship needs an element, a type and an element, and this is %.80q", value)
		}
		t.Relate(number, words[0], words[1], words[2], "")
	}
	return nil
}

func (t *spdxTags) closeElement() {
	if t.opener != "" && t.id != "" {
		t.graph.addVertex(t.line, t.id, release{}, t.properties...)
	}
	if t.opener == "PackageName" {
		t.container = t.id
	}
	if t.opener == "FileName" && t.container != "" && t.id != "" {
		t.Relate(t.line, t.container, "CONTAINS", t.id, "")
	}
	t.opener, t.id, t.properties = "", "", nil
}
