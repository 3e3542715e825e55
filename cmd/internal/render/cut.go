package render

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"

	"github.com/dustin/go-humanize"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

var (
	// CutFormats lists the formats of [Cut].
	CutFormats = []string{"text", "tsv", "csv", "jsonl"}
	// CutForms describes its result.
	CutForms = formsOf("CutPart", cutResult(false), func(part *column.Type) *column.Type {
		return column.StructOf[CutJSON]("Cut", column.Required("cut", column.ListOf(part), ""))
	})
)

func cutResult(byVertex bool) *column.Result[query.CutPart] {
	type item = query.CutPart
	named := func(p *item) (string, query.Pair) { return p.Vertex, p.Pair }
	member := vertexOrPair(!byVertex, named)
	return vertexOrPair(!byVertex, named,
		column.Member("cycles", column.Count, "", func(p *item) string { return strconv.FormatUint(p.Rings, 10) }),
		column.Nested("members", column.ListOf(member.Type("")), "Under merge_by, the graph's own pairs or vertices",
			func(dst []byte, p *item) []byte { return appendList(dst, p.Members, member.AppendJSON) }).Optional(),
	)
}

// CutJSON is a whole cut as JSON shows it.
type CutJSON struct {
	CountedUpTo int               `json:"counted_up_to" help:"0 if cycles counts those of every length; otherwise the greatest length counted, or -1 for none"`
	Parts       []json.RawMessage `json:"cut"`
	LowerBound  int               `json:"lower_bound" help:"Every cut has at least this many parts"`
}

// NewCutJSON describes a cut.
func NewCutJSON(cut query.Cut) CutJSON {
	result, parts := cutResult(false), []json.RawMessage{}
	for i := range cut.Parts {
		parts = append(parts, result.AppendJSON(nil, &cut.Parts[i]))
	}
	return CutJSON{cut.CountedUpTo, parts, cut.LowerBound}
}

// Cut writes a cut. Of merged vertices, tsv and csv give the graph's own pairs or vertices, which are what
// can be removed.
func Cut(w io.Writer, style Style, cut query.Cut, byVertex bool) error {
	result := cutResult(byVertex)
	switch style.Format {
	case "text":
		return errorOf(w.Write(appendCutText(nil, cut, result)))
	case "jsonl":
		return writeItems(w, style, result, listed(cut.Parts))
	case "csv":
		return writeItems(w, style, result, listed(ownParts(cut)))
	}
	return writeTexts(w, nil, listed(ownParts(cut)), func(dst []byte, part query.CutPart) []byte {
		return append(appendJoined(dst, result.Row(&part), "\t", textual.AppendListed), '\n')
	})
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

func appendCutText(dst []byte, cut query.Cut, result *column.Result[query.CutPart]) []byte {
	if len(cut.Parts) == 0 {
		return append(dst, "no cycles, so nothing to cut\n"...)
	}
	header := result.Layout().Names
	firstNumeric, noun := len(header), map[int]string{1: "vertex", 2: "pair"}[len(header)]
	if cut.CountedUpTo > 0 {
		header = append(header, fmt.Sprint("cycles up to length ", cut.CountedUpTo))
	} else if cut.CountedUpTo == 0 {
		header = append(header, "cycles")
	}
	rows := [][]string{header}
	addRow := func(part query.CutPart, indent string, count ...string) {
		var row []string
		for _, name := range result.Row(&part) {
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
