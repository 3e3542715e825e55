package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// NamesColumns returns the options that can only be the names of columns.
func (f *File) NamesColumns() []string {
	specs := append([]string{f.Source, f.Target, f.Time, f.Amount, f.Label, f.Currency}, f.Keep...)
	if f.Key != db.KeyOfEnds {
		specs = append(specs, f.Key)
	}
	return slices.DeleteFunc(specs, func(spec string) bool {
		return spec == "" || spec == scan.None || spec == "all" || isPositional(spec) || f.Graph.defines(spec)
	})
}

// isPositional reports whether an option gives its one or more columns by position.
func isPositional(spec string) bool {
	parts := SplitSpec(spec)
	return amounttext.IsNumber(spec) || (parts != nil && !slices.ContainsFunc(parts, func(part string) bool { return !amounttext.IsNumber(part) }))
}

// MostTitleRows is how far down a header is looked for.
const MostTitleRows = 30

// NamesEnds reports whether a row names the source and the target, or the columns that the options name.
func (f *File) NamesEnds(r scan.Row) bool {
	if f.Side != nil {
		return len(r.Cells) >= 2 && f.Side.NamesColumns(r.Cells)
	}
	if named := f.NamesColumns(); len(named) > 0 {
		return len(r.Cells) >= 2 && !slices.ContainsFunc(named, func(spec string) bool { return !f.HasColumns(spec, r.Cells) })
	}
	h := &f.Graph.Hints
	if _, found := banksAndAccounts(r.Cells); found || h.namesEnds(r.Cells) || (!h.IsEmpty() && slices.Equal(r.Cells, h.header)) {
		return true
	}
	return (EndColumns(SourceRole, r.Cells) != nil && EndColumns(TargetRole, r.Cells) != nil) ||
		(f.Usual["source"] != "" && slices.Contains(r.Cells, f.Usual["source"]) && slices.Contains(r.Cells, f.Usual["target"]))
}

// FindHeader returns the first row that names the ends, or -1 if none does. It is sure of it if the
// rows above are plainly titles and no edges.
//
// A row above counts against the header if it is as wide, and like the rows below in kind. It is still
// taken for a title if it shares no vertex with them and the header stands out as words above numbers:
//
//	Report,March   as wide as the header, but words above numbers: a title
//	from,to        the header, for sure
//	1,2
func (f *File) FindHeader(rows []scan.Row) (at int, sure bool) {
	if f.Header != nil && !*f.Header {
		return -1, false
	}
	first := rows[:min(len(rows), MostTitleRows)]
	for at, r := range first {
		if !f.NamesEnds(r) || (isCaption(r) && slices.ContainsFunc(first[at+1:], f.NamesEnds)) {
			continue
		}
		below := rows[at+1:]
		rowLike := slices.DeleteFunc(slices.Clone(rows[:at]), func(above scan.Row) bool {
			return FilledCells(above) != len(r.Cells) || isCaption(above) && f.NamesEnds(above) || DiffersInKind(above, below)
		})
		unconnected := !slices.ContainsFunc(rowLike, func(above scan.Row) bool { return recurs(above, below) })
		if len(rowLike) == 0 || (unconnected && DiffersInKind(r, below)) {
			return at, true
		}
		if !recurs(r, rows) && (DiffersInKind(r, below) || (unconnected && len(below) > 0 && f.Summary.Delimiter != scan.Blanks)) {
			return at, false
		}
	}
	return -1, false
}

// isCaption reports whether a row is like "From: 2024-01-01, To: 2024-12-31".
func isCaption(r scan.Row) bool {
	return slices.ContainsFunc(r.Cells, func(cell string) bool { return cell != "" && (cell[0]-'0' <= 9 || strings.HasSuffix(cell, ":")) })
}

// inheritedHeader returns the header of an earlier file, if the rows seem to go on from that one.
func (f *File) inheritedHeader(rows []scan.Row) []string {
	h := &f.Graph.Hints
	if at, _ := f.FindHeader(rows); at >= 0 || f.Header != nil || amounttext.IsNumber(f.Source) || amounttext.IsNumber(f.Target) || len(rows) == 0 || f.namesKey(rows[0]) ||
		h.delimiter != string(rune(f.Summary.Delimiter)) || len(h.header) != scan.UsualWidth(rows) ||
		DiffersInKind(rows[0], rows[1:]) {
		return nil
	}
	return h.header
}

// FilledCells counts those that are not empty.
func FilledCells(r scan.Row) (n int) {
	for _, cell := range r.Cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// DiffersInKind reports whether the row has words in a column in which the others have numbers or dates.
func DiffersInKind(r scan.Row, others []scan.Row) bool {
	numeric := func(cell string) bool { return cell != "" && (cell[0]-'0' <= 9 || amounttext.IsNumber(cell)) }
	for i, cell := range r.Cells {
		numbers, words := 0, 0
		for _, other := range others {
			if i < len(other.Cells) && numeric(other.Cells[i]) {
				numbers++
			} else if i < len(other.Cells) && other.Cells[i] != "" {
				words++
			}
		}
		if cell != "" && !numeric(cell) && numbers > 0 && words <= numbers/50 {
			return true
		}
	}
	return false
}

// recurs reports whether one of the row's first two cells is also an end of another edge.
func recurs(r scan.Row, others []scan.Row) bool {
	ends := r.Cells[:min(2, len(r.Cells))]
	return slices.ContainsFunc(others, func(other scan.Row) bool {
		return !slices.Equal(other.Cells, r.Cells) &&
			slices.ContainsFunc(other.Cells[:min(2, len(other.Cells))], func(cell string) bool { return slices.Contains(ends, cell) })
	})
}

// chooseHeader returns the position of the header among the rows, or -1 if there is none.
func (f *File) chooseHeader(rows []scan.Row) (int, error) {
	if len(rows) == 0 || (f.Header != nil && !*f.Header) {
		return -1, nil
	}
	if f.namesKey(rows[0]) {
		return 0, nil
	}
	ambiguous := func(r scan.Row, why string) error {
		cure := message.New("%v", message.Option("Header").Set("true", "false"))
		if len(r.Cells) > 2 && f.Source == "" && !f.NamesEnds(r) {
			cure = message.New("if it is a header, %v and %v to the names of the ends; if not, %v",
				SourceRole.Field().Set(), TargetRole.Field(), message.Option("Header").Set("false"))
		}
		return f.Fault(scan.ErrAmbiguous, r.Line, "%s may be a header or an edge: %s; %v", Excerpt(r.Cells), why, cure)
	}
	forced := f.Header != nil || len(f.NamesColumns()) > 0
	if at, sure := f.FindHeader(rows); at >= 0 {
		if !forced && !sure {
			return 0, ambiguous(rows[at], "these are usual column names, but the rows above look like edges")
		}
		if !forced && len(rows[at].Cells) == 2 && recurs(rows[at], rows[at+1:]) {
			return 0, ambiguous(rows[at], "these are usual column names, but they also occur in other rows")
		}
		return at, nil
	}
	if at := slices.IndexFunc(rows[:min(len(rows), MostTitleRows)], f.isNamedByDefinition); at >= 0 {
		return at, nil
	}
	first := slices.IndexFunc(rows, func(r scan.Row) bool { return FilledCells(r) >= 2 })
	if forced {
		return max(first, 0), nil
	}
	if first >= 0 && f.isDataFrameHeader(rows[first], rows[first+1:]) {
		return first, nil
	}
	if first < 0 || recurs(rows[first], rows[first+1:]) {
		return -1, nil
	}
	r, usualName := rows[first], hasUsualName(rows[first].Cells)
	_, paired := numberedPair(r.Cells)
	switch differs := DiffersInKind(r, rows[first+1:]); {
	case differs && (usualName || paired || slices.Equal(r.Cells, []string{"u", "v"})):
		return first, nil
	case differs:
		return 0, ambiguous(r, "it has words where the other rows have numbers")
	case usualName && len(rows) > first+2 && f.Summary.Delimiter != scan.Blanks && !f.Live:
		return 0, ambiguous(r, "it has a usual column name that no other row has")
	case f.Summary.Delimiter != scan.Blanks && f.Like == nil && len(rows) > first+2 && mayNameColumns(r, rows[first+1]) &&
		recurs(rows[first+1], rows[first+2:]):
		f.Notify(r.Line, "%s is read as an edge; %v if it names the columns", Excerpt(r.Cells), message.Option("Header").Set("true"))
	}
	return -1, nil
}

// mayNameColumns reports whether the first two cells of a row are words, or are numbered as columns
// are and the next row is not: gene1 and gene2 above TP53, or 0 and 1 above alice.
func mayNameColumns(r, next scan.Row) bool {
	ends := r.Cells[:2]
	if !strings.ContainsAny(ends[0]+ends[1], "0123456789") {
		return true
	}
	if countsFromZero(r.Cells) {
		return !amounttext.IsNumber(next.Cells[0])
	}
	_, paired := numberedPair(ends)
	return paired && !strings.HasPrefix(next.Cells[0], ends[0][:1])
}

// Excerpt shows the start of a row in a message.
func Excerpt(cells []string) string {
	const mostShown = 20
	var shown []string
	for _, cell := range cells[:min(len(cells), mostShown)] {
		shown = append(shown, fmt.Sprintf("%.40q", cell))
	}
	if len(cells) > mostShown {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}
