package lists

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// sifNetwork is the reading of Cytoscape's simple interaction format. A line has a source, a relation and
// any number of targets, or just a vertex. In a file with tabs, only they separate names.
type sifNetwork struct {
	*table.File
	edges      *format.EdgeStream
	seen       map[[3]string]bool // a repeat of an interaction is none
	further    []string           // the columns after the target that a header names
	inVertices bool               // the second table of extended SIF has begun
	tabbed     bool
	spaced     int64 // the first line that was cut at its spaces
}

// IsSIF goes by the name alone, since the text looks like any table of three columns.
func IsSIF(c format.Clues) bool { return c.Ending == ".sif" && !c.OptionsSayTable() }

// ReadSIF reads Cytoscape's simple interaction format.
func ReadSIF(f *table.File, lines *scan.LineReader) error {
	text, err := f.OpeningText(lines)
	if err != nil {
		return err
	}
	s := &sifNetwork{File: f, tabbed: slices.ContainsFunc(f.ContentLines(text, len(text)), hasInnerTab)}
	s.seen = map[[3]string]bool{}
	return f.EachLine(lines, func(line string) error {
		words, err := s.split(lines.Number, line)
		if err != nil {
			return err
		}
		if s.edges != nil {
			return s.add(lines.Number, words)
		}
		return s.begin(lines.Number, words)
	})
}

// begin takes the first line. Under a header, as Pathway Commons writes it, what follows the target are attributes.
func (s *sifNetwork) begin(line int64, words []string) (err error) {
	isHeader := s.isHeader(words)
	if isHeader {
		s.further = slices.Clone(words[min(3, len(words)):])
		s.Notify(line, "left out %s as a header; %v and %v if it is an edge",
			table.Excerpt(words), message.Option("Format").Set("sif"), message.Option("Header").To("false"))
	}
	edges, err := format.NewEdgeStream(s.File, nil, append([]string{"interaction"}, s.further...)...)
	if err != nil {
		return err
	}
	s.edges = edges
	if isHeader {
		return nil
	}
	return s.add(line, words)
}

func hasInnerTab(line string) bool { return strings.Contains(strings.TrimSpace(line), "\t") }

func (s *sifNetwork) isHeader(words []string) bool {
	if s.Header != nil {
		return *s.Header
	}
	if len(words) < 3 {
		return false
	}
	isPathwayCommons := words[0] == "PARTICIPANT_A"
	return isPathwayCommons || (table.EndColumns(table.SourceRole, words[:1]) != nil && table.EndColumns(table.TargetRole, words[2:3]) != nil)
}

func (s *sifNetwork) split(number int64, line string) ([]string, error) {
	if s.Delimiter != 0 {
		return format.SplitNames(line, s.Delimiter), nil
	}
	if !s.tabbed && hasInnerTab(line) {
		if s.spaced > 0 {
			return nil, s.Fault(scan.ErrAmbiguous, number, "this line has tabs and line %d has only spaces; %v and %v",
				s.spaced, message.Option("Format").Set("sif"), message.Option("Delimiter").To("a tab", "a space"))
		}
		s.tabbed = true
	}
	words := format.SplitNames(line, scan.Blanks)
	if s.tabbed {
		if len(words) >= 3 && !strings.Contains(line, "\t") && s.spaced == 0 {
			s.spaced = number
			s.Notify(number, "%.40q is read as one name, since other lines have tabs; %v and %v if spaces separate names too",
				line, message.Option("Format").Set("sif"), message.Option("Delimiter").To("a space"))
		}
		return format.SplitNames(line, '\t'), nil
	}
	if len(words) > 1 && s.spaced == 0 {
		s.spaced = number
	}
	return words, nil
}

func (s *sifNetwork) add(line int64, words []string) error {
	switch {
	case len(words) == 0:
		return nil
	case len(s.further) > 0 && words[0] == "PARTICIPANT":
		s.inVertices = true
		return nil
	case len(words) == 1 || s.inVertices:
		return s.DeclareVertex(line, words[0])
	case len(words) == 2:
		return s.Fault(scan.ErrBadRow, line, "a line of SIF has a source, a relation and a target, and this has only %s; %v if the file has no relations",
			table.Excerpt(words), message.Option("Format").Set("edges"))
	}
	targets, attributes := words[2:], []string(nil)
	if len(s.further) > 0 {
		targets, attributes = words[2:3], words[3:]
	}
	source, relation := strings.Clone(words[0]), strings.Clone(words[1])
	for _, target := range targets {
		interaction := [3]string{source, strings.Clone(target), relation}
		if target == "" || s.seen[interaction] {
			continue
		}
		if !s.Live { // a stream has no end, and may well repeat itself
			s.seen[interaction] = true
		}
		if err := s.edges.Add(line, append(interaction[:], attributes...)...); err != nil {
			return err
		}
	}
	return nil
}
