package render

import (
	"fmt"
	"io"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// CutFormats lists the formats of [Cut].
var CutFormats = []string{"text", "tsv", "csv", "jsonl"}

// Cut writes a cut. Of merged vertices, tsv and csv give the graph's own pairs or vertices, which are what
// can be removed.
func Cut(w io.Writer, style Style, cut query.Cut, byVertex bool) error {
	var text []byte
	header := []string{"from", "to"}
	if byVertex {
		header = []string{"vertex"}
	}
	switch style.Format {
	case "text":
		text = appendCutText(nil, cut, header)
	case "jsonl":
		for _, part := range cut.Parts {
			text = append(AppendCutPartJSON(text, part), '\n')
		}
	case "csv":
		text = textual.AppendCSVRow(nil, true, header...)
		for _, part := range ownParts(cut) {
			text = textual.AppendCSVRow(text, style.Exact, namesOfPart(part)...)
		}
	default:
		for _, part := range ownParts(cut) {
			text = append(appendJoined(text, namesOfPart(part), "\t", textual.AppendListed), '\n')
		}
	}
	_, err := w.Write(text)
	return err
}

func namesOfPart(part query.CutPart) []string {
	if part.Vertex != "" {
		return []string{part.Vertex}
	}
	return []string{part.Pair.From, part.Pair.To}
}

func ownParts(cut query.Cut) (parts []query.CutPart) {
	for _, part := range cut.Parts {
		if part.Members == nil {
			parts = append(parts, part)
		}
		parts = append(parts, part.Members...)
	}
	return parts
}

func appendCutText(dst []byte, cut query.Cut, header []string) []byte {
	if len(cut.Parts) == 0 {
		return append(dst, "no cycles, so nothing to cut\n"...)
	}
	firstNumeric, noun := len(header), map[int]string{1: "vertex", 2: "pair"}[len(header)]
	if cut.CountedUpTo > 0 {
		header = append(header, fmt.Sprint("cycles up to length ", cut.CountedUpTo))
	} else if cut.CountedUpTo == 0 {
		header = append(header, "cycles")
	}
	rows := [][]string{header}
	addRow := func(part query.CutPart, indent string, count ...string) {
		var row []string
		for _, name := range namesOfPart(part) {
			row = append(row, indent+textual.Name(name))
		}
		rows = append(rows, append(row, count...))
	}
	for _, part := range cut.Parts {
		addRow(part, "", []string{strconv.FormatUint(part.Rings, 10)}[:len(header)-firstNumeric]...)
		for _, member := range part.Members {
			addRow(member, "  ")
		}
	}
	dst = fmt.Appendf(appendTable(dst, firstNumeric, rows), "a cut of %s; ", Plural(len(cut.Parts), noun))
	if cut.LowerBound == len(cut.Parts) {
		return append(dst, "no cut is smaller\n"...)
	}
	return fmt.Appendf(dst, "lower bound: every cut has at least %s\n", humanize.Comma(int64(cut.LowerBound)))
}

// AppendCutPartJSON appends a part of a cut as an object.
func AppendCutPartJSON(dst []byte, part query.CutPart) []byte {
	dst = fmt.Appendf(appendNamesJSON(dst, part), `,"cycles":%d`, part.Rings)
	if part.Members != nil {
		dst = append(dst, `,"members":[`...)
		for _, member := range part.Members {
			dst = append(appendNamesJSON(dst, member), "},"...)
		}
		dst[len(dst)-1] = ']'
	}
	return append(dst, '}')
}

// appendNamesJSON leaves the object open.
func appendNamesJSON(dst []byte, part query.CutPart) []byte {
	if part.Vertex != "" {
		return textual.AppendJSON(append(dst, `{"vertex":`...), part.Vertex)
	}
	dst = textual.AppendJSON(append(dst, `{"from":`...), part.Pair.From)
	return textual.AppendJSON(append(dst, `,"to":`...), part.Pair.To)
}
