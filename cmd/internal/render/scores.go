package render

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// ScoreFormats lists the formats of [Scores].
var ScoreFormats = []string{"text", "csv", "json", "jsonl"}

// Scores writes a ranking. So that models can use it as features, csv has a column for every length
// that the query allows, up to 64; the other formats leave out lengths without cycles.
func Scores(w io.Writer, style Style, scores []query.Score, q query.Query, edges bool) error {
	if style.Format == "json" || style.Format == "jsonl" {
		return scoresJSON(w, style.Format == "json", scores, edges)
	}
	present, lengthTitle, quote := map[int]bool{}, "length ", textual.Name
	if style.Format == "csv" {
		lengthTitle, quote = "length_", func(name string) string { return name }
		for length := max(1, q.MinLength); length <= q.MaxLength && q.MaxLength <= 64; length++ {
			present[length] = true
		}
	}
	for _, s := range scores {
		for length := range s.ByLength {
			present[length] = true
		}
	}
	lengths, header := slices.Sorted(maps.Keys(present)), []string{"vertex"}
	if edges {
		header = []string{"from", "to"}
	}
	titles, propertiesOf := scoreProperties(scores, edges)
	for _, title := range titles {
		header = append(header, quote(title))
	}
	firstNumeric := len(header)
	header = append(header, Noun(q.HasEnds())+"s")
	for _, length := range lengths {
		header = append(header, lengthTitle+strconv.Itoa(length))
	}
	rowOf := func(s query.Score) []string {
		row := []string{quote(s.Vertex)}
		if edges {
			row = []string{quote(s.Edge.From), quote(s.Edge.To)}
		}
		for _, value := range propertiesOf(s) {
			if value != "" {
				value = quote(value)
			}
			row = append(row, value)
		}
		row = append(row, strconv.FormatUint(s.Total, 10))
		for _, length := range lengths {
			row = append(row, strconv.FormatUint(s.ByLength[length], 10))
		}
		return row
	}
	if style.Format == "csv" {
		out := bufio.NewWriter(w) // it keeps the first error for Flush
		_, _ = out.Write(textual.AppendCSVRow(nil, style.Exact, header...))
		for _, s := range scores {
			_, _ = out.Write(textual.AppendCSVRow(out.AvailableBuffer(), style.Exact, rowOf(s)...))
		}
		return out.Flush()
	}
	rows := [][]string{header}
	for _, s := range scores {
		rows = append(rows, rowOf(s))
	}
	return Table(w, firstNumeric, rows)
}

func scoresJSON(w io.Writer, array bool, scores []query.Score, edges bool) error {
	out := bufio.NewWriter(w) // it keeps the first error for Flush
	if array {
		_, _ = out.WriteString("[\n")
	}
	for i, s := range scores {
		line := textual.AppendJSON(append(out.AvailableBuffer(), `{"vertex":`...), s.Vertex)
		if edges {
			line = textual.AppendJSON(append(line[:0], `{"from":`...), s.Edge.From)
			line = textual.AppendJSON(append(line, `,"to":`...), s.Edge.To)
		}
		line = appendVertexJSON(line, s.Properties)
		line = fmt.Appendf(line, `,"total":%d,"by_length":%s}`, s.Total, byLengthJSON(s.ByLength))
		if array && i < len(scores)-1 {
			line = append(line, ',')
		}
		_, _ = out.Write(append(line, '\n'))
	}
	if array {
		_, _ = out.WriteString("]\n")
	}
	return out.Flush()
}
