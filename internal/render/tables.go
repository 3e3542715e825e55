package render

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/lcdb-go/lcdb/query"
)

// Table writes rows in columns. Those from firstNumeric on are aligned to the right.
func Table(w io.Writer, firstNumeric int, rows [][]string) error {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			widths = append(widths, make([]int, max(0, i+1-len(widths)))...)
			widths[i] = max(widths[i], uniseg.StringWidth(cell))
		}
	}
	var text []byte
	for _, row := range rows {
		var line []string
		for i, cell := range row {
			if padding := strings.Repeat(" ", widths[i]-uniseg.StringWidth(cell)); i >= firstNumeric {
				line = append(line, padding+cell)
			} else {
				line = append(line, cell+padding)
			}
		}
		text = append(append(text, strings.TrimRight(strings.Join(line, "  "), " ")...), '\n')
	}
	_, err := w.Write(text)
	return err
}

// Counts writes counts as text or json.
func Counts(w io.Writer, format string, c query.Counts) error {
	if format == "json" {
		_, err := fmt.Fprintf(w, `{"total":%v,"by_length":%s,"complete":%t}`+"\n", c.Total(), byLengthJSON(c.ByLength), c.Complete)
		return err
	}
	rows := [][]string{{"length", "cycles"}}
	for _, length := range slices.Sorted(maps.Keys(c.ByLength)) {
		rows = append(rows, []string{strconv.Itoa(length), strconv.FormatUint(c.ByLength[length], 10)})
	}
	total := []string{"total", c.Total().String()}
	if !c.Complete {
		total = append(total, "(incomplete)")
	}
	return Table(w, 1, append(rows, total))
}

// byLengthJSON writes the lengths in the order of their values, which encoding/json would not.
func byLengthJSON[T any](byLength map[int]T) string {
	var members []string
	for _, length := range slices.Sorted(maps.Keys(byLength)) {
		members = append(members, fmt.Sprintf(`"%d":%v`, length, byLength[length]))
	}
	return "{" + strings.Join(members, ",") + "}"
}
