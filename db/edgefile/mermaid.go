package edgefile

import (
	"errors"
	"io"
	"strings"
)

// This file finds a Mermaid flowchart in a text. flowchart.go reads its statements.

// maxMermaidSize is the most bytes in a text with a flowchart, which is parsed in memory.
const maxMermaidSize = 128 << 20

var (
	// flowchartOpening matches front matter, directives and comments, and then the header.
	flowchartOpening = lazyPattern(`^\s*(---[ \t]*\n(?s:.*?)\n\s*---[ \t]*\n)?(\s|%%\{(?s:.*?)\}%%|%%.*\n)*` +
		`(graph|flowchart|flowchart-elk)([ \t]+(TB|TD|BT|BR|RL|LR|[<>^v])([ \t;\n]|$)|[ \t]*([;\n]|$))`)
	mermaidFence = lazyPattern("(?m)^[ \t]*(```+|~~~+|:::+)[ \t]*\\{?mermaid\\b.*\n")
)

func isMermaid(c clues) bool {
	if c.ending == ".mmd" || c.ending == ".mermaid" {
		return true
	}
	if strings.Contains(c.head, "mermaid") && mermaidFence().MatchString(c.head) {
		first, _, _ := strings.Cut(c.head, "\n")
		return c.ending == ".md" || !holdsDelimiter(first) // a cell of a table may hold Markdown
	}
	if !strings.Contains(c.head, "graph") && !strings.Contains(c.head, "flowchart") {
		return false
	}
	// "graph LR" alone could be an edge.
	hasLink := strings.Contains(c.head, "--") || strings.Contains(c.head, "==") || strings.Contains(c.head, ".-")
	return (hasLink || strings.HasPrefix(c.head, "flowchart ")) && flowchartOpening().MatchString(c.head)
}

func (f *file) readMermaid(lines *lineReader) error {
	var text strings.Builder
	for {
		line, err := f.nextTextLine(lines)
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return err
		}
		if text.Len() > maxMermaidSize {
			return f.fault(errBadFile, 0, "the Mermaid file is larger than %d MiB; convert it to an edge list", maxMermaidSize>>20)
		}
		text.WriteString(strings.ReplaceAll(line, "\u00a0", " ")) // Mermaid takes it for a space
		text.WriteByte('\n')
	}
	statements, line, err := f.findFlowchart(text.String())
	if err != nil {
		return err
	}
	return f.readFlowchart(lines, statements, line)
}

// findFlowchart returns what follows the header of the text's one flowchart, and the line on which that starts.
func (f *file) findFlowchart(text string) (statements string, line int64, err error) {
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
		block, _, closed := strings.Cut(text[start:], text[at+fence[2]:at+fence[3]])
		if !closed {
			return "", 0, f.fault(errBadFile, lineAt(start)-1, "the block is never closed; is the file cut off?")
		}
		at = start + len(block) + fence[3] - fence[2]
		opening := flowchartOpening().FindString(block)
		if opening == "" {
			continue
		}
		if line > 0 {
			return "", 0, f.fault(errBadFile, lineAt(start), "a second flowchart begins; save each in a file of its own")
		}
		statements, line = block[len(opening):], lineAt(start+len(opening))
	}
	if line == 0 {
		return "", 0, f.fault(errBadFile, 0, "there is no flowchart, which starts like \"flowchart LR\" or \"graph TD\"; other Mermaid diagrams are not read")
	}
	return statements, line, nil
}
