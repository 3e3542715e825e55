package render

import (
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

var (
	// ScoreFormats lists the formats of [Scores].
	ScoreFormats = []string{"text", "csv", "json", "jsonl"}
	// ScoreForms describes its result.
	ScoreForms = formsOf("Score", scoreResult(ranking{}), func(score *column.Type) *column.Type { return column.ListOf(score).Named("Scores") })
)

// ranking is what decides the columns of a table of scores.
type ranking struct {
	ofPairs, ofPaths bool
	lengths          []int
	properties       []string
}

func scoreResult(r ranking) *column.Result[query.Score] {
	type item = query.Score
	total := func(s *item) string { return strconv.FormatUint(s.Total, 10) }
	property := func(end int) func(*item, int) string {
		return func(s *item, i int) string { return s.Properties[end][r.properties[i]] }
	}
	var lengths []string
	for _, length := range r.lengths {
		lengths = append(lengths, strconv.Itoa(length))
	}
	titles := slices.Clone(r.properties)
	for i, name := range titles {
		if name == "cycles" || name == Noun(r.ofPaths)+"s" || strings.HasPrefix(name, "length_") { // the columns that come later
			titles[i] = "prop:" + name
		}
	}
	return vertexOrPair(r.ofPairs, func(s *item) (string, query.Pair) { return s.Vertex, s.Edge },
		shownMember(func(s *item) []map[string]string { return s.Properties }),
		column.Cells("{property}", column.Text, shownHelp, titles, property(0)).When(!r.ofPairs),
		column.Cells("from.{property}", column.Text, shownHelp, r.properties, property(0)).When(r.ofPairs),
		column.Cells("to.{property}", column.Text, shownHelp, r.properties, property(1)).When(r.ofPairs),
		column.Member("total", column.Count, "The cycles or paths that it lies on", total),
		column.Cell("cycles", column.Count, "The cycles that it lies on", total).When(!r.ofPaths),
		column.Cell("paths", column.Count, "The paths that it lies on", total).When(r.ofPaths),
		column.Member("by_length", column.MapOf(column.Count), "", func(s *item) string { return byLengthJSON(s.ByLength) }),
		column.Cells("length_{K}", column.Count, "Those of K edges", lengths, func(s *item, i int) string { return strconv.FormatUint(s.ByLength[r.lengths[i]], 10) }),
	)
}

// Scores writes a ranking. So that models can use it as features, csv has a column for every length
// that the query allows, up to 64; the other formats leave out lengths without cycles.
func Scores(w io.Writer, style Style, scores []query.Score, q query.Query, edges bool) error {
	if style.Format == "jsonl" {
		return writeItems(w, style, scoreResult(ranking{}), listed(scores))
	}
	if style.Format == "json" {
		array := &jsonArray{w: w, empty: "[\n]\n"}
		return array.closeAfter(writeItems(array, style, scoreResult(ranking{}), listed(scores)))
	}
	lengths, properties := map[int]uint64{}, map[string]string{}
	for length := max(1, q.MinLength); style.Format == "csv" && length <= q.MaxLength && q.MaxLength <= 64; length++ {
		lengths[length] = 0
	}
	for _, s := range scores {
		maps.Copy(lengths, s.ByLength)
		for _, shown := range s.Properties {
			maps.Copy(properties, shown)
		}
	}
	result := scoreResult(ranking{edges, q.HasEnds(), slices.Sorted(maps.Keys(lengths)), slices.Sorted(maps.Keys(properties))})
	if style.Format == "csv" {
		return writeItems(w, style, result, listed(scores))
	}
	rows := [][]string{result.Layout().Names}
	for i := range scores {
		rows = append(rows, slices.Clone(result.Row(&scores[i])))
	}
	firstNumeric := len(rows[0]) - 1 - len(lengths)
	for _, row := range rows {
		for i, cell := range row[:firstNumeric] {
			row[i] = nameOrNothing(cell)
		}
	}
	for i := firstNumeric; i < len(rows[0]); i++ {
		rows[0][i] = strings.Replace(rows[0][i], "_", " ", 1)
	}
	return Table(w, firstNumeric, rows)
}

func nameOrNothing(name string) string {
	if name == "" {
		return ""
	}
	return textual.Name(name)
}
