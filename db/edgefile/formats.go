package edgefile

import (
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/delimited"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/graphdoc"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/jsondoc"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/lists"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/manifests"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// fileFormat is one way of writing a graph. Each has a file of its own, and a row in [formats].
type fileFormat struct {
	name string
	// recognizes reports whether a text is in this format beyond reasonable doubt. It is asked about every
	// file, so it makes a cheap test before it compiles a pattern. It is nil for a format that must be named,
	// and for those that open.go tells by their first bytes.
	recognizes func(format.Clues) bool
	// readText is nil for a binary format.
	readText func(*table.File, *scan.LineReader) error
	// isTable is set if the format can hold a table of vertices or rates.
	isTable bool
}

// formats lists the formats in the order in which they are tried. A text that none recognizes is delimited.
func formats() []fileFormat {
	return []fileFormat{
		{name: "edges", readText: readAnyDelimited, isTable: true},
		{name: "csv", readText: readAnyDelimited, isTable: true},
		{name: "tsv", readText: readAnyDelimited, isTable: true},
		{name: "go-list", recognizes: manifests.IsGoList, readText: manifests.ReadGoList},
		{name: "json", recognizes: jsondoc.IsDocument, readText: jsondoc.ReadDocument, isTable: true},
		{name: "jsonl", recognizes: jsondoc.IsLines, readText: jsondoc.ReadLines, isTable: true},
		{name: "parquet", isTable: true},
		{name: "xlsx", isTable: true},
		{name: "mtx", recognizes: lists.IsMatrixMarket, readText: lists.ReadMatrixMarket},
		{name: "gexf", recognizes: graphdoc.IsGEXF, readText: graphdoc.ReadGEXF},
		{name: "cyclonedx", recognizes: manifests.IsCycloneDX, readText: manifests.ReadCycloneDX},
		{name: "graphml", recognizes: graphdoc.IsXML, readText: graphdoc.ReadGraphML},
		{name: "gml", recognizes: graphdoc.IsGML, readText: graphdoc.ReadGML},
		{name: "dot", recognizes: graphdoc.IsDOT, readText: graphdoc.ReadDOT},
		{name: "pajek", recognizes: graphdoc.IsPajek, readText: graphdoc.ReadPajek},
		{name: "mermaid", recognizes: graphdoc.IsMermaid, readText: graphdoc.ReadMermaid},
		{name: "tgf", recognizes: graphdoc.IsTGF, readText: graphdoc.ReadTGF},
		{name: "cargo-lock", recognizes: manifests.IsCargoLock, readText: manifests.ReadCargoLock},
		{name: "spdx", recognizes: manifests.IsSPDXTags, readText: manifests.ReadSPDXTags},
		{name: "jdeps", recognizes: manifests.IsJdeps, readText: manifests.ReadJdeps},
		{name: "dimacs", recognizes: lists.IsDIMACS, readText: lists.ReadDIMACS},
		{name: "bnet", recognizes: lists.IsBooleanNetwork, readText: lists.ReadBooleanNetwork},
		{name: "sif", recognizes: lists.IsSIF, readText: lists.ReadSIF},
		{name: "tuples", recognizes: lists.IsTuples, readText: lists.ReadTuples},
		{name: "arrows", recognizes: lists.IsArrowList, readText: lists.ReadArrowList},
		{name: "adjacency", recognizes: lists.IsAdjacencyList, readText: lists.ReadAdjacencyList},
		{name: "matrix", recognizes: lists.IsMatrix, readText: lists.ReadMatrix},
	}
}

// Formats returns the names that [Options.Format] accepts.
func Formats() (names []string) {
	for _, f := range formats() {
		names = append(names, f.name)
	}
	return names
}

// formatNamed returns the row of a format, or else the first, which is that of delimited text.
func formatNamed(name string) fileFormat {
	all := formats()
	return all[max(0, slices.IndexFunc(all, func(f fileFormat) bool { return f.name == name }))]
}

// recognize names the format of a text, or returns "" for a delimited one.
func recognize(c format.Clues) string {
	for _, f := range formats() {
		if c.Head != "" && f.recognizes != nil && f.recognizes(c) {
			return f.name
		}
	}
	return ""
}

// readAnyDelimited is the last resort, so it meets whatever is no text.
func readAnyDelimited(f *table.File, lines *scan.LineReader) error {
	text, err := f.OpeningText(lines)
	if err != nil {
		return err
	}
	if strings.Contains(text, "\x00\x00") || 4*strings.Count(text, "\x00") > len(text) {
		return f.NotText()
	}
	return delimited.Read(f, lines)
}
