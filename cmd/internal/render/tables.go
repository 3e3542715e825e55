package render

import (
	"fmt"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/rivo/uniseg"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/query"
)

// Table writes rows in columns. Those from firstNumeric on are aligned to the right.
func Table(w io.Writer, firstNumeric int, rows [][]string) error {
	_, err := w.Write(appendTable(nil, firstNumeric, rows))
	return err
}

func appendTable(text []byte, firstNumeric int, rows [][]string) []byte {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			widths = append(widths, make([]int, max(0, i+1-len(widths)))...)
			widths[i] = max(widths[i], widthOf(cell))
		}
	}
	for _, row := range rows {
		var line []string
		for i, cell := range row {
			if padding := strings.Repeat(" ", widths[i]-widthOf(cell)); i >= firstNumeric {
				line = append(line, padding+cell)
			} else {
				line = append(line, cell+padding)
			}
		}
		text = append(append(text, strings.TrimRight(strings.Join(line, "  "), " ")...), '\n')
	}
	return text
}

// CountForms describes the result of [Counts] and of [Estimate].
var CountForms = column.Forms{JSON: countResult().Type("Counts")}

// countItem has the JSON of each member.
type countItem struct{ total, byLength, complete, interval, intervals, samples, seed string }

func countResult() *column.Result[countItem] {
	type item = countItem
	interval := column.ListOf(column.Count)
	return column.Declare(
		column.Member("total", column.Count, "", func(c *item) string { return c.total }),
		column.Member("by_length", column.MapOf(column.Count), "", func(c *item) string { return c.byLength }),
		column.Member("complete", column.Boolean, "False for an estimate, or if the limit or the timeout cut the count short", func(c *item) string { return c.complete }),
		column.Member("estimate", column.Boolean, "Only an estimate has this, and the rest", func(c *item) string { return textIf(c.interval != "", "true") }).Optional(),
		column.Member("confidence", column.Number, "Of the intervals", func(c *item) string { return textIf(c.interval != "", "0.95") }).Optional(),
		column.Member("interval", interval, "The least and the greatest total", func(c *item) string { return c.interval }).Optional(),
		column.Member("interval_by_length", column.MapOf(interval), "", func(c *item) string { return c.intervals }).Optional(),
		column.Member("samples", column.Count, "", func(c *item) string { return c.samples }).Optional(),
		column.Member("seed", column.Count, "", func(c *item) string { return c.seed }).Optional(),
	)
}

func (c *countItem) write(w io.Writer) error {
	return errorOf(w.Write(append(countResult().AppendJSON(nil, c), '\n')))
}

// Counts writes counts as text or json.
func Counts(w io.Writer, format string, c query.Counts, ofPaths bool) error {
	if format == "json" {
		return (&countItem{total: c.Total().String(), byLength: byLengthJSON(c.ByLength), complete: strconv.FormatBool(c.Complete)}).write(w)
	}
	rows := [][]string{{"length", Noun(ofPaths) + "s"}}
	for _, length := range slices.Sorted(maps.Keys(c.ByLength)) {
		rows = append(rows, []string{strconv.Itoa(length), strconv.FormatUint(c.ByLength[length], 10)})
	}
	total := []string{"total", c.Total().String()}
	if !c.Complete {
		total = append(total, "(incomplete)")
	}
	return Table(w, 1, append(rows, total))
}

// Estimate writes an estimate as text or json. In json it is never complete.
func Estimate(w io.Writer, format string, e query.Estimate, seed uint64) error {
	rounded := func(x float64) string { return strconv.FormatFloat(x, 'f', 0, 64) }
	if format == "json" {
		interval := func(i query.Interval) string {
			return "[" + rounded(math.Floor(i.Low)) + "," + rounded(math.Ceil(i.High)) + "]"
		}
		values, intervals := map[int]string{}, map[int]string{}
		for length, i := range e.ByLength {
			values[length], intervals[length] = rounded(i.Value), interval(i)
		}
		return (&countItem{
			total: rounded(e.Total.Value), byLength: byLengthJSON(values), complete: "false",
			interval: interval(e.Total), intervals: byLengthJSON(intervals), samples: fmt.Sprint(e.Samples), seed: fmt.Sprint(seed),
		}).write(w)
	}
	row := func(name string, i query.Interval) []string {
		return []string{name, fmt.Sprintf("~%.4g", i.Value), fmt.Sprintf("%.4g to %.4g", i.Low, i.High)}
	}
	rows := [][]string{{"length", "estimate", "95% interval"}}
	for _, length := range slices.Sorted(maps.Keys(e.ByLength)) {
		rows = append(rows, row(strconv.Itoa(length), e.ByLength[length]))
	}
	if err := Table(w, 1, append(rows, row("total", e.Total))); err != nil {
		return err
	}
	if e.Samples == 0 && e.Total.Low == e.Total.High {
		_, err := fmt.Fprintln(w, "counted exactly, which was quicker than sampling")
		return err
	}
	_, err := fmt.Fprintf(w, "estimated from %d samples with seed %d\n", e.Samples, seed)
	return err
}

// byLengthJSON writes the lengths in the order of their values, which encoding/json would not.
func byLengthJSON[T any](byLength map[int]T) string {
	var members []string
	for _, length := range slices.Sorted(maps.Keys(byLength)) {
		members = append(members, fmt.Sprintf(`"%d":%v`, length, byLength[length]))
	}
	return "{" + strings.Join(members, ",") + "}"
}

// Noun returns the word for what a query finds.
func Noun(isPath bool) string {
	if isPath {
		return "path"
	}
	return "cycle"
}

// Plural writes a number with its noun.
func Plural[T int | int64 | uint64](n T, noun string) string {
	if n != 1 {
		noun = strings.NewReplacer("vertexs", "vertices", "indexs", "indexes").Replace(noun + "s")
	}
	return humanize.BigComma(new(big.Int).SetUint64(uint64(n))) + " " + noun
}

// widthOf returns the columns that a text takes on a terminal.
func widthOf(text string) int {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return uniseg.StringWidth(text)
		}
	}
	return len(text)
}
