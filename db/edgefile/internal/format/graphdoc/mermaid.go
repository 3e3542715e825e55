package graphdoc

import (
	"errors"
	"io"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// This file finds a Mermaid flowchart in a text. flowchart.go reads its statements.

// maxMermaidSize is the most bytes in a text with a flowchart, which is parsed in memory.
const maxMermaidSize = 128 << 20

var (
	// flowchartOpening matches front matter, directives and comments, and then the header.
	flowchartOpening = scan.LazyPattern(`^\s*(---[ \t]*\n(?s:.*?)\n\s*---[ \t]*\n)?(\s|%%\{(?s:.*?)\}%%|%%.*\n)*` +
		`(graph|flowchart|flowchart-elk)([ \t]+(TB|TD|BT|BR|RL|LR|[<>^v])([ \t;\n]|$)|[ \t]*([;\n]|$))`)
	mermaidFence = scan.LazyPattern("(?m)^[ \t]*(```+|~~~+|:::+)[ \t]*\\{?mermaid\\b.*\n")
)

// IsMermaid reports whether a text is a Mermaid diagram, or Markdown with one.
func IsMermaid(c format.Clues) bool {
	if c.Ending == ".mmd" || c.Ending == ".mermaid" {
		return true
	}
	if strings.Contains(c.Head, "mermaid") && mermaidFence().MatchString(c.Head) {
		first, _, _ := strings.Cut(c.Head, "\n")
		return c.Ending == ".md" || !format.HoldsDelimiter(first) // a cell of a table may hold Markdown
	}
	if !strings.Contains(c.Head, "graph") && !strings.Contains(c.Head, "flowchart") {
		return false
	}
	// "graph LR" alone could be an edge.
	hasLink := strings.Contains(c.Head, "--") || strings.Contains(c.Head, "==") || strings.Contains(c.Head, ".-")
	return (hasLink || strings.HasPrefix(c.Head, "flowchart ")) && flowchartOpening().MatchString(c.Head)
}

// ReadMermaid reads a flowchart.
func ReadMermaid(f *table.File, lines *scan.LineReader) error {
	var text strings.Builder
	for {
		line, err := f.NextTextLine(lines)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if text.Len() > maxMermaidSize {
			return f.Fault(scan.ErrBadFile, 0, "the Mermaid file is larger than %d MiB; convert it to an edge list", maxMermaidSize>>20)
		}
		text.WriteString(strings.ReplaceAll(line, "\u00a0", " ")) // Mermaid takes it for a space
		text.WriteByte('\n')
	}
	statements, line, err := findFlowchart(f, text.String())
	if err != nil {
		return err
	}
	return readFlowchart(f, lines, statements, line)
}

// findFlowchart returns what follows the header of the text's one flowchart, and the line on which that starts.
func findFlowchart(f *table.File, text string) (statements string, line int64, err error) {
	lineAt := func(at int) int64 { return 1 + int64(strings.Count(text[:at], "\n")) }
	if opening := flowchartOpening().FindString(text); opening != "" {
		return text[len(opening):], lineAt(len(opening)), nil
	}
	for at := 0; ; {
		fence := mermaidFence().FindStringSubmatchIndex(text[at:])
		if fence == nil {
			break
		}
		start := at + fence[1]
		block, _, _ := strings.Cut(text[start:], text[at+fence[2]:at+fence[3]]) // in Markdown, the end of the file closes it too
		at = min(len(text), start+len(block)+fence[3]-fence[2])
		opening := flowchartOpening().FindString(block)
		if opening == "" {
			continue
		}
		if line > 0 {
			return "", 0, f.Fault(scan.ErrBadFile, lineAt(start), "a second flowchart begins; save each in a file of its own")
		}
		statements, line = block[len(opening):], lineAt(start+len(opening))
	}
	if line == 0 {
		return "", 0, f.Fault(scan.ErrBadFile, 0, "there is no flowchart, which starts like \"flowchart LR\" or \"graph TD\"; other Mermaid diagrams are not read")
	}
	return statements, line, nil
}
