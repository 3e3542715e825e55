package graphdoc

import (
	"bytes"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
)

// This file handles DOT as text: it recognizes it, prepares it for the parser, and unquotes its ids.

var dotPattern = scan.LazyPattern(`(?i)^(#.*|//.*|/\*(?s:.*?)\*/|\s)*(strict\s+)?(di)?graph\b\s*("(\\.|[^"])*"|[^\s{]*)(//.*|/\*(?s:.*?)\*/|\s)*\{`)

// IsDOT reports whether a text opens a graph of Graphviz.
func IsDOT(c format.Clues) bool {
	return strings.Contains(c.Head, "{") && dotPattern().MatchString(c.Head)
}

// commaNode stands for a comma between nodes.
const commaNode = "lcdb_comma"

// simplifyDOT rewrites what the parser does not know, and measures the nesting. "a" + "b" becomes "ab",
// and the list a, b becomes the chain a -- lcdb_comma -- b, which [dotGraph.splitEnds] takes apart.
func simplifyDOT(text []byte) (joined []byte, deepest int) {
	until := func(from int, end string) int {
		if at := bytes.Index(text[min(from, len(text)):], []byte(end)); at >= 0 {
			return from + at + len(end)
		}
		return len(text)
	}
	joined, depth, stringEnd := make([]byte, 0, len(text)), 0, -1
	inAttributes := false
	for len(text) > 0 && len(joined) <= maxDOTSize {
		size := 1
		switch c := text[0]; {
		case c == '"':
			for size < len(text) && text[size] != '"' {
				size++
				if text[size-1] == '\\' {
					size++
				}
			}
			size = min(size+1, len(text))
			if stringEnd > 0 && string(bytes.TrimSpace(joined[stringEnd:])) == "+" {
				joined, text, size = joined[:stringEnd-1], text[1:], size-1
			}
			stringEnd = len(joined) + size
		case c == '#' || bytes.HasPrefix(text, []byte("//")):
			size = until(1, "\n")
		case bytes.HasPrefix(text, []byte("/*")):
			size = until(2, "*/")
		case c == '<':
			size = htmlLength(text)
		case c == '[' || c == ']':
			inAttributes = c == '['
		case c == ',' && !inAttributes:
			joined, text = append(joined, " -- "+commaNode+" -- "...), text[1:]
			continue
		case c == '{':
			depth++
			deepest = max(deepest, depth)
		case c == '}':
			depth = max(0, depth-1)
		}
		joined, text = append(joined, text[:size]...), text[size:]
	}
	return joined, deepest
}

// htmlLength returns the length of the id in angle brackets with which text starts.
func htmlLength(text []byte) int {
	open := 0
	for at, c := range text {
		switch c {
		case '<':
			open++
		case '>':
			open--
		}
		if open == 0 {
			return at + 1
		}
	}
	return len(text)
}

var dotEscapes = strings.NewReplacer(`\"`, `"`, "\\\r\n", "", "\\\n", "", `\\`, `\\`)

func dotID(id string) string {
	switch {
	case len(id) < 2:
	case id[0] == '"':
		return dotEscapes.Replace(id[1 : len(id)-1])
	case id[0] == '<':
		return id[1 : len(id)-1]
	}
	return id
}
