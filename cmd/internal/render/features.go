package render

import (
	"context"
	"io"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// mostLengthColumns is the greatest bound on the length under which a table has a column for every length.
const mostLengthColumns = 64

// FeatureFormats lists the formats of [Features].
var FeatureFormats = []string{"csv", "jsonl", "parquet"}

// FeatureForms describes what a [FeatureStream] writes.
var FeatureForms = func() column.Forms {
	result := featureResult(db.Info{}, query.Query{})
	return column.Forms{Line: result.Type("Feature"), Tables: [][]column.Field{result.Table()}}
}()

// featureResult declares the row of an edge. Its columns must not depend on the cycles that are found, or a model
// would be served other columns than it was trained on. So without a small bound on the length, as with -k all,
// a table has only the total. An object always has by_length.
func featureResult(info db.Info, q query.Query) *column.Result[db.Feature] {
	type item = db.Feature
	var lengths []string
	for length := 1; length <= q.MaxLength && q.MaxLength <= mostLengthColumns; length++ {
		lengths = append(lengths, strconv.Itoa(length))
	}
	return column.Declare(
		column.Both("row", column.Integer, "The edge's place in the input, from 1 on", func(f *item) string { return strconv.FormatInt(f.Row, 10) }),
		column.Both("from", column.Text, "", func(f *item) string { return f.From }),
		column.Both("to", column.Text, "", func(f *item) string { return f.To }),
		column.Both("key", column.Text, "In a graph with keys, what tells the edge from all others", func(f *item) string { return f.Key }).When(info.Keyed),
		column.Both("time", column.Time(info.TimeUnit), "A date in RFC 3339, or a number in the graph's unit",
			func(f *item) string { return edgefile.FormatTime(f.Time, info.TimeUnit) }).When(hasTimes(info)),
		column.Both("cycles", column.Unsigned, "The cycles that the edge closes", func(f *item) string { return strconv.FormatUint(f.Cycles, 10) }),
		column.Nested("by_length", column.MapOf(column.Count), "Without the lengths that have none", appendByLength),
		column.Cells("length_{K}", column.Unsigned, "Those of K edges, if k is at most 64", lengths, func(f *item, i int) string { return strconv.FormatUint(f.OfLength(i+1), 10) }),
	)
}

func appendByLength(dst []byte, f *db.Feature) []byte {
	dst = append(dst, '{')
	for length, n := range f.ByLength {
		if n == 0 {
			continue
		}
		if dst[len(dst)-1] != '{' {
			dst = append(dst, ',')
		}
		dst = strconv.AppendInt(append(dst, '"'), int64(length), 10)
		dst = strconv.AppendUint(append(dst, `":`...), n, 10)
	}
	return append(dst, '}')
}

// Features writes a row for each edge of a graph. order may be nil.
func Features(ctx context.Context, w io.Writer, g *db.Reader, order *db.InputOrder, info db.Info, q query.Query, style Style) error {
	result, rows := featureResult(info, q), g.Features(ctx, q, order)
	if style.Format == "parquet" {
		return writeParquet(ctx, w, g, mostHeldRows, result, rows)
	}
	return writeItems(w, style, result, rows)
}

// FeatureStream writes the rows of edges one by one, as csv or else as jsonl. It is for one goroutine.
type FeatureStream struct {
	style  Style
	result *column.Result[db.Feature]
}

// NewFeatureStream returns a writer for the rows of a query. info decides whether a table has keys and times, and how times are written.
func NewFeatureStream(style Style, info db.Info, q query.Query) *FeatureStream {
	return &FeatureStream{style, featureResult(info, q)}
}

// AppendHeader appends what goes before the first row, which in jsonl is nothing.
func (s *FeatureStream) AppendHeader(dst []byte) []byte {
	if s.style.Format != "csv" {
		return dst
	}
	return textual.AppendCSVRow(dst, s.style.Exact, s.result.Layout().Names...)
}

// Append appends a row's line.
func (s *FeatureStream) Append(dst []byte, f *db.Feature) []byte {
	if s.style.Format == "csv" {
		return s.result.AppendCSV(dst, f, s.style.Exact)
	}
	return append(s.result.AppendJSON(dst, f), '\n')
}
