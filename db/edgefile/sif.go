package edgefile

import (
	"slices"
	"strings"
)

// sifNetwork is the reading of Cytoscape's simple interaction format. A line has a source, a relation and
// any number of targets, or just a vertex. In a file with tabs, only they separate names.
type sifNetwork struct {
	*file
	edges  *edgeStream
	tabbed bool
	spaced int64 // the first line that was cut at its spaces
}

// isSIF goes by the name alone, since the text looks like any table of three columns.
func isSIF(c clues) bool { return c.ending == ".sif" && !c.optionsSayTable() }

func (f *file) readSIF(lines *lineReader) error {
	text, err := f.openingText(lines)
	if err != nil {
		return err
	}
	s := &sifNetwork{file: f, tabbed: slices.ContainsFunc(f.contentLines(text, len(text)), hasInnerTab)}
	s.edges, err = f.newEdgeStream(nil, "interaction")
	if err != nil {
		return err
	}
	first := true
	err = f.eachLine(lines, func(line string) error {
		words, err := s.split(lines.number, line)
		isHeader := first && s.isHeader(words)
		first = false
		if isHeader {
			f.notice(lines.number, "left out %s as a header; set Options.Format to sif and Options.Header to false if it is an edge", excerpt(words))
		}
		if err != nil || isHeader {
			return err
		}
		return s.add(lines.number, words)
	})
	if err != nil {
		return err
	}
	return s.edges.table.finish()
}

func hasInnerTab(line string) bool { return strings.Contains(strings.TrimSpace(line), "\t") }

func (s *sifNetwork) isHeader(words []string) bool {
	if s.Header != nil {
		return *s.Header
	}
	if len(words) != 3 {
		return false
	}
	isPathwayCommons := words[0] == "PARTICIPANT_A"
	return isPathwayCommons || (endColumns(sourceRole, words[:1]) != nil && endColumns(targetRole, words[2:]) != nil)
}

func (s *sifNetwork) split(number int64, line string) ([]string, error) {
	if s.Delimiter != 0 {
		return splitNames(line, s.Delimiter), nil
	}
	if !s.tabbed && hasInnerTab(line) {
		if s.spaced > 0 {
			return nil, s.fault(errAmbiguous, number, "this line has tabs and line %d has only spaces; "+
				"set Options.Format to sif and Options.Delimiter to a tab or a space", s.spaced)
		}
		s.tabbed = true
	}
	words := splitNames(line, blanks)
	if s.tabbed {
		if len(words) >= 3 && !strings.Contains(line, "\t") && s.spaced == 0 {
			s.spaced = number
			s.notice(number, "%.40q is read as one name, since other lines have tabs; "+
				"set Options.Format to sif and Options.Delimiter to a space if spaces separate names too", line)
		}
		return splitNames(line, '\t'), nil
	}
	if len(words) > 1 && s.spaced == 0 {
		s.spaced = number
	}
	return words, nil
}

func (s *sifNetwork) add(line int64, words []string) error {
	switch len(words) {
	case 0:
		return nil
	case 1:
		return s.declareVertex(line, words[0])
	case 2:
		return s.fault(errBadRow, line, "a line of SIF has a source, a relation and a target, and this has only %s; "+
			"set Options.Format to edges if the file has no relations", excerpt(words))
	}
	for _, target := range words[2:] {
		if target == "" {
			continue
		}
		if err := s.edges.add(line, words[0], target, words[1]); err != nil {
			return err
		}
	}
	return nil
}
