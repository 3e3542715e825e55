package table

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Files for programs that read until a sentinel end with a row that is no edge: END, EOF, -1 in each
// cell, or zeros after as many edges as a size line promised. Such a row is held back, and is read like
// any other if one follows it.

// mayStartMarker is the cheap test that nearly every row fails.
func mayStartMarker(cells []string) bool {
	return len(cells) > 0 && (cells[0] == "-1" || (len(cells[0]) == 3 && cells[0][0]|0x20 == 'e'))
}

func allAmong(cells []string, among ...string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !slices.Contains(among, cell) })
}

// isEndMarker reports whether a row marks the end, provided that it is the last.
func (t *Table) isEndMarker(r scan.Row) bool {
	if len(r.Cells) == 0 {
		return false
	}
	f, first, rest := t.file, r.Cells[0], r.Cells[1:]
	switch {
	case f.Side != nil:
		return false
	case allAmong(rest, "") && (first == "-1" || strings.EqualFold(first, "end") || strings.EqualFold(first, "eof")):
		return true
	case len(rest) == 0:
		return first == "0" && t.size != nil && t.size.holds()
	case f.Header != nil:
		return false
	case first == "-1":
		return !t.minusIsName && rest[0] == "-1" && allAmong(rest, "-1", "0", "")
	}
	return t.size != nil && t.size.holds() && f.Like == nil && allAmong(r.Cells, "0")
}

// withoutEndMarker keeps a marker from swaying the judgement of a file, and learns whether -1 can be one.
func (t *Table) withoutEndMarker(sample []scan.Row) []scan.Row {
	if len(sample) < 2 {
		return sample
	}
	body := sample[:len(sample)-1]
	t.minusIsName = slices.ContainsFunc(body, hasMinusAtAnEnd)
	if t.isEndMarker(sample[len(body)]) {
		return body
	}
	return sample
}

func hasMinusAtAnEnd(r scan.Row) bool { return slices.Contains(r.Cells[:min(2, len(r.Cells))], "-1") }

// holdMarker holds a row back if it may mark the end, and reports whether it did.
func (t *Table) holdMarker(r scan.Row) bool {
	if !t.isEndMarker(r) {
		return false
	}
	t.marker = &scan.Row{Line: r.Line, Cells: slices.Clone(r.Cells), Kinds: slices.Clone(r.Kinds)}
	return true
}

// releaseMarker reads the row that was held back, since it is not the last.
func (t *Table) releaseMarker() error {
	held := *t.marker
	t.marker = nil
	t.minusIsName = t.minusIsName || held.Cells[0] == "-1"
	if t.size != nil && !t.size.observe(held) {
		if err := t.releaseSizeLine(); err != nil {
			return err
		}
	}
	return t.file.Tolerate(t.Emit(held))
}

func (t *Table) reportMarker() {
	if t.marker == nil {
		return
	}
	const leftOut = "left out the last row, %s, which marks the end"
	if FilledCells(*t.marker) <= 1 {
		t.file.Notify(t.marker.Line, leftOut, Excerpt(t.marker.Cells))
		return
	}
	cure := message.Option("Header").Set(strconv.FormatBool(t.header != nil))
	t.file.Notify(t.marker.Line, leftOut+"; %v if it is an edge", Excerpt(t.marker.Cells), cure)
}
