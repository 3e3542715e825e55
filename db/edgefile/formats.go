package edgefile

import (
	"slices"
	"strings"
)

// fileFormat is one way of writing a graph. Each has a file of its own, and a row in [formats].
type fileFormat struct {
	name string
	// recognizes reports whether a text is in this format beyond reasonable doubt. It is asked about every
	// file, so it makes a cheap test before it compiles a pattern. It is nil for a format that must be named,
	// and for those that open.go tells by their first bytes.
	recognizes func(clues) bool
	// readText is nil for a binary format.
	readText func(*file, *lineReader) error
	// isTable is set if the format can hold a table of vertices or rates.
	isTable bool
}

// formats lists the formats in the order in which they are tried. A text that none recognizes is delimited.
func formats() []fileFormat {
	return []fileFormat{
		{name: "edges", readText: readAnyDelimited, isTable: true},
		{name: "csv", readText: readAnyDelimited, isTable: true},
		{name: "tsv", readText: readAnyDelimited, isTable: true},
		{name: "json", recognizes: isJSONDocument, readText: (*file).readJSONDocument, isTable: true},
		{name: "jsonl", recognizes: isJSONLines, readText: (*file).readJSON, isTable: true},
		{name: "parquet", isTable: true},
		{name: "xlsx", isTable: true},
		{name: "mtx", recognizes: isMatrixMarket, readText: (*file).readMatrixMarket},
		{name: "gexf", recognizes: isGEXF, readText: (*file).readGEXF},
		{name: "graphml", recognizes: isXML, readText: (*file).readGraphML},
		{name: "gml", recognizes: isGML, readText: (*file).readGML},
		{name: "dot", recognizes: isDOT, readText: (*file).readDOT},
		{name: "pajek", recognizes: isPajek, readText: (*file).readPajek},
		{name: "mermaid", recognizes: isMermaid, readText: (*file).readMermaid},
		{name: "sif", recognizes: isSIF, readText: (*file).readSIF},
		{name: "tuples", recognizes: isTuples, readText: (*file).readTuples},
		{name: "arrows", recognizes: isArrowList, readText: (*file).readArrowList},
		{name: "adjacency", recognizes: isAdjacencyList, readText: (*file).readAdjacencyList},
		{name: "matrix", recognizes: isMatrix, readText: (*file).readMatrix},
	}
}

// Formats returns the names that [Options.Format] accepts.
func Formats() (names []string) {
	for _, f := range formats() {
		names = append(names, f.name)
	}
	return names
}

func formatNamed(name string) (_ fileFormat, known bool) {
	all := formats()
	at := slices.IndexFunc(all, func(f fileFormat) bool { return f.name == name })
	if at < 0 {
		return fileFormat{}, false
	}
	return all[at], true
}

// recognize names the format of a text, or returns "" for a delimited one.
func recognize(c clues) string {
	for _, f := range formats() {
		if c.head != "" && f.recognizes != nil && f.recognizes(c) {
			return f.name
		}
	}
	return ""
}

// readAnyDelimited is the last resort, so it meets whatever is no text.
func readAnyDelimited(f *file, lines *lineReader) error {
	text, err := f.openingText(lines)
	if err != nil {
		return err
	}
	notUTF8 := lines.invalidUTF8 || lines.windows1252
	if strings.Contains(text, "\x00\x00") || (notUTF8 && strings.Contains(text, "\x00")) {
		return f.fault(ErrBadFile, 0, "this is not text, nor a format that lcdb reads (%s)", strings.Join(Formats(), ", "))
	}
	return f.readDelimited(lines)
}
